using GaugeActors.Benchmarks.Chaos;

namespace GaugeActors.Tests.Reliability;

public class ChaosTests
{
    [Fact]
    public async Task Random_schedules_of_faults_break_no_rule()
    {
        using var report = new StringWriter();
        Assert.True(await Campaign.RunAsync(first: 0, count: 144, report) == 0, report.ToString());
    }

    [Fact]
    public async Task Nor_do_schedules_of_packs_with_a_BMS()
    {
        using var report = new StringWriter();
        Assert.True(await Campaign.RunAsync(Trial.FirstBmsSeed, count: 35, report) == 0, report.ToString());
    }

    [Fact]
    public async Task Nor_do_schedules_of_swaps()
    {
        using var report = new StringWriter();
        Assert.True(await Campaign.RunAsync(SwapTrial.FirstSeed, count: 12, report) == 0, report.ToString());
    }

    [Fact]
    public async Task A_lock_that_is_wired_backwards_breaks_a_rule()
    {
        var diary = await SwapTrial.RunAsync(SwapTrial.FirstSeed, options =>
        {
            var write = options.Bays["0"].Pins.Lock!.Write!;
            options.Bays["0"].Pins.Lock = new() { Write = locked => write(!locked) };
        });
        Assert.Contains("no lock is open outside a swap", diary.Breach);
    }
}
