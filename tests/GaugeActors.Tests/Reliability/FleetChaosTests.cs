using GaugeActors.Benchmarks.Chaos;
using GaugeActors.Benchmarks.Chaos.Fleet;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Tests.Reliability;

public class FleetChaosTests
{
    [Fact]
    public async Task The_hub_has_each_count_once_in_random_schedules_of_a_fleet()
    {
        using var report = new StringWriter();
        Assert.True(await Campaign.RunAsync(FleetTrial.FirstSeed, count: 4, report) == 0, report.ToString());

        // In this one, the counters are cleared after a restart and before the next stored reading.
        Assert.True(await Campaign.RunAsync(FleetTrial.FirstSeed + 161, count: 1, report) == 0, report.ToString());
    }

    [Fact]
    public Task The_checks_notice_a_hub_that_believes_wall_clocks() =>
        AssertNoticedAsync(upload => upload with { Stays = [.. upload.Stays.Select(stay => stay with { IsTimeSure = true })] }, "the hub's totals are the chip's");

    [Fact]
    public Task The_checks_notice_stays_without_counters_that_are_counted_twice() => AssertNoticedAsync(
        upload => upload with { Stays = [.. upload.Stays, .. upload.Stays.Where(stay => stay.Counters is null).Select(stay => stay with { Id = ~stay.Id })] }, "with no counters");

    [Fact]
    public Task The_checks_notice_a_hold_that_ends_with_no_release() =>
        AssertNoticedAsync(upload => upload with { Holds = [.. upload.Holds.Select(hold => hold with { IsReleased = true })] }, "a hold that no release named stands");

    private static async Task AssertNoticedAsync(Func<Upload, Upload> spoil, string rule)
    {
        for (var seed = FleetTrial.FirstSeed; seed < FleetTrial.FirstSeed + 6; seed++)
        {
            if ((await FleetTrial.RunAsync(seed, spoil)).Breach?.Contains(rule, StringComparison.Ordinal) == true)
                return;
        }

        Assert.Fail($"No seed broke the rule: {rule}");
    }
}
