using GaugeActors.Devices;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

/// <summary>What every chip must do, through its driver, the actors and the journal.</summary>
public class EveryChipTests
{
    public static TheoryData<string> Chips => [.. ChipKind.All.Select(kind => kind.Name).Where(SimulatedKind.Exists)];

    [Fact]
    public void The_table_has_every_chip_that_the_manual_names() => Assert.Equal(
        "bq2018 bq2019 bq2023 bq26200 bq26220 bq27421 bq27441 bq27500 bq27520 daly ina228 jbd jk modbus pace pace-modbus power-supply pylontech sbs twl6030",
        string.Join(' ', ChipKind.All.Select(kind => kind.Name).Order(StringComparer.Ordinal)));

    [Theory]
    [MemberData(nameof(Chips))]
    public async Task It_reads_a_discharge_as_negative_with_the_voltage_and_temperature(string chip)
    {
        await using var bench = await StartAsync(chip, bench => bench.Cell.SetTemperature(35));
        bench.Cell.Draw(1);
        bench.Run(Minutes(10));
        Assert.Equal(-1, bench.Pack.CurrentA!.Value, 0.04);
        Assert.Equal(bench.Cell.VoltageV, bench.Pack.VoltageV!.Value, 0.015);
        Assert.Equal(35, bench.Pack.TemperatureC!.Value, 1.0);
        Assert.Equal(Flow.Discharging, bench.Pack.Flow);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public async Task Its_totals_follow_the_charge_each_way_on_a_noisy_bus(string chip)
    {
        await using var bench = await StartAsync(chip, bench => bench.Bus.GlitchRate = 0.01);
        bench.Draw(1, Minutes(30));
        bench.Draw(-0.6, Minutes(30));
        bench.Run(Minutes(2));
        Assert.True(bench.Bus.Glitches > 0);
        Assert.Equal(0.5, bench.Pack.DischargedAh, Tolerance(chip));
        Assert.Equal(0.3, bench.Pack.ChargedAh, Tolerance(chip));
        Assert.Single(bench.Updates.Select(update => update.Pack.Id).Distinct());
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public async Task A_fifth_drawn_after_full_and_a_restart_shows_as_about_80_percent(string chip)
    {
        await using var bench = await StartAsync(chip);
        bench.ChargeToFull();
        Assert.InRange(bench.Pack.SocPercent!.Value, 99, 100);
        await bench.DisposeAsync();
        await bench.StartAsync();
        bench.Draw(0.4, Hours(1));
        Assert.Equal(80, bench.Pack.SocPercent!.Value, 3.0);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public async Task A_host_crash_loses_nothing_that_a_counter_saw_and_doubles_nothing(string chip)
    {
        await using var bench = await StartAsync(chip);
        bench.Cell.Draw(1);
        for (var crash = 0; crash < 3; crash++)
        {
            bench.Run(Minutes(10));
            await bench.Station.CrashAsync();
            await bench.StartAsync();
        }

        bench.Draw(0, Minutes(1));
        Assert.Equal(0.5, bench.Pack.DischargedAh, Tolerance(chip));
        Assert.Empty(bench.Findings(FindingKind.ChipReset));
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public async Task A_reset_adds_no_charge_and_raises_no_empty_alarm(string chip)
    {
        await using var bench = await StartAsync(chip);
        bench.Draw(1, Minutes(12));
        var before = bench.Pack;
        bench.Chip.Reset();
        bench.Run(Minutes(5));
        Assert.Equal(before.ChargedAh, bench.Pack.ChargedAh, Tolerance(chip));
        Assert.Equal(before.DischargedAh, bench.Pack.DischargedAh, Tolerance(chip));
        Assert.Equal(before.SocPercent!.Value, bench.Pack.SocPercent!.Value, 5.0);
        Assert.DoesNotContain(bench.Updates, update => update.Pack.IsEmpty || update.Pack.Level != ChargeLevel.Normal);
        Assert.False(bench.Pack.Stale);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public async Task A_pulled_pack_goes_with_no_fault_and_is_found_again(string chip)
    {
        await using var bench = await StartAsync(chip);
        var pack = bench.Bay.Pull()!;
        bench.Run(Seconds(15));
        Assert.Empty(bench.Station.Packs);
        Assert.All(bench.Station.Bays, bay => Assert.Equal((BayState.Empty, 0), (bay.State, bay.Restarts)));

        bench.Bay.Insert(pack);
        bench.Run(Seconds(15));
        Assert.False(bench.Pack.Stale);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public async Task Pure_noise_is_never_shown_and_the_bay_recovers_unaided(string chip)
    {
        await using var bench = await StartAsync(chip);
        var before = bench.Pack;
        bench.Bus.Glitch(1_000_000);
        bench.Run(Minutes(5));
        Assert.DoesNotContain(bench.Station.Packs, pack => !pack.Stale);

        bench.Bus.Glitch(-1_000_000);
        bench.Run(Minutes(3));
        Assert.False(bench.Pack.Stale);
        Assert.All(bench.Updates.Where(update => update.Pack.VoltageV is not null), update => Assert.Equal(before.VoltageV!.Value, update.Pack.VoltageV!.Value, 0.02));
        Assert.Equal(0, bench.Pack.ChargedAh + bench.Pack.DischargedAh, 0.002);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public async Task Replay_carries_a_log_through_it(string chip)
    {
        using var folder = new TempFolder();
        File.WriteAllLines(folder["log.csv"], ["time_s,current_a,voltage_v,temperature_c", .. Enumerable.Range(0, 181).Select(row => $"{10 * row},{(row < 4 ? 0 : -1)},3.8,25")]);
        var replay = await Command.RunAsync("replay", folder["log.csv"], "--capacity", "2", "--chip", chip, "--out", folder["out.csv"]);
        Assert.True(replay.Status == 0, replay.Error);
        Assert.Equal(-1770 / 3600.0, Command.ReadColumns(folder["out.csv"])["net_ah"][^1], Tolerance(chip));
    }

    // A counter is right to a count or two. A current that is polled misses up to a poll at each step of the load.
    private static double Tolerance(string chip) => ChipKind.Find(chip) is { Gauges: true } or { CreateReader: not null } ? 0.02 : 0.0015;

    private static async Task<Bench> StartAsync(string chip, Action<Bench>? prepare = null)
    {
        var bench = new Bench(0.7, chip);
        prepare?.Invoke(bench);
        (await bench.StartAsync()).Run(Minutes(1));
        return bench;
    }
}
