using GaugeActors.Simulation;

namespace GaugeActors.Tests.Reliability;

/// <summary>A transfer that does not return, in virtual time. <see cref="LiveFaultTests"/> has it on a real thread.</summary>
public class HungBusTests
{
    [Theory]
    [InlineData("ina228")]
    [InlineData("bq26220")]
    public async Task What_was_read_before_a_hang_is_never_shown_as_new_and_no_charge_is_lost(string chip)
    {
        // A reading takes a few dozen transfers, and the hang comes at every fourth of them.
        await using var bench = await new Bench(0.95, chip) { Configure = options => options.Timers.Presence = Hours(9) }.StartAsync();
        var mostMissedAh = 0.0;
        bench.Station.Updated += update => mostMissedAh = Math.Max(mostMissedAh, update.Pack.Stale || update.Pack.MeasuredAt != bench.Clock.GetUtcNow() ? 0 : bench.Chip.CountedDischargeAh - update.Pack.DischargedAh);
        bench.Cell.Draw(0.5);

        for (var transfers = 0; transfers < 40; transfers += 4)
        {
            bench.Run(Seconds(119.5 - bench.Clock.Elapsed.TotalSeconds % 60));
            Hang(bench.Station, bench.Bus, () => { bench.Run(Seconds(90)); bench.Cell.CatchUp(); }, transfers);
        }

        bench.Draw(0, Minutes(1));
        Assert.InRange(mostMissedAh, 0, 0.001);
        bench.AssertTotalsMatchTheChip(withinAh: 0.001);
    }

    [Fact]
    public async Task A_chargers_retries_do_not_pile_up_and_it_runs_again_when_the_bus_does()
    {
        await using var bench = new Bench(0.5, "sbs");
        var charger = bench.Bay.AddCharger();
        (await bench.StartAsync()).Run(Minutes(1));
        Assert.True(charger.IsOn);

        Hang(bench.Station, bench.Bus, () =>
        {
            bench.Run(Hours(1));
            Assert.InRange(bench.Station.Queued(bench.Bus), 1, 4);
            Assert.False(charger.IsOn);
        });

        bench.Run(Minutes(2));
        Assert.True(charger.IsOn);
    }

    [Fact]
    public async Task A_stop_that_failed_is_tried_again_while_the_packs_bus_hangs()
    {
        await using var bench = new Bench(0.5, "sbs");
        var charger = bench.Bay.AddOwnCharger();
        (await bench.StartAsync()).Run(Minutes(1));

        Hang(bench.Station, bench.Bus, () =>
        {
            charger.IsSilent = true;
            bench.Run(Seconds(40));
            Assert.True(charger.IsOn);
            charger.IsSilent = false;
            bench.Run(Seconds(15));
            Assert.False(charger.IsOn);
        });
    }

    [Fact]
    public async Task A_bay_that_fails_while_its_bus_hangs_stops_its_charger_at_once()
    {
        await using var bench = new Bench(0.5, "sbs");
        var (isOn, isBroken) = (false, false);
        bench.Bay.Options.Pins.ChargerEnable = new() { Write = on => isOn = on };
        bench.Bay.Options.Pins.AdapterPresent = new() { Read = () => isBroken ? throw new IOException("The pin can't be read.") : true };
        (await bench.StartAsync()).Run(Minutes(1));

        Hang(bench.Station, bench.Bus, () =>
        {
            Assert.True(isOn);
            isBroken = true;
            bench.Run(Seconds(3));
            Assert.False(isOn);
        });
    }

    [Theory]
    [InlineData(40)]
    [InlineData(240)]
    public async Task No_charger_starts_on_a_temperature_that_was_read_before_a_hang(int seconds)
    {
        await using var bench = new GaugeBench(0.5, "bq27500") { Configure = options => options.Timers.Presence = Hours(9) };
        var (isOn, wasStartedCold) = (false, false);
        bench.Bay.Options.Pins.ChargerEnable = new() { Write = on => wasStartedCold |= (isOn = on) && bench.Cell.TemperatureC < 0 };
        await bench.StartAsync();

        // A gauge's reading is several transactions, and the hang comes in each of them.
        for (var transfers = 0; transfers < 12; transfers++)
        {
            bench.Cell.SetTemperature(25);
            bench.Run(Seconds(239.5 - bench.Clock.Elapsed.TotalSeconds % 60));
            Assert.True(isOn);

            Hang(bench.Station, bench.Bus, () => { bench.Cell.SetTemperature(-8); bench.Run(Seconds(seconds)); }, transfers);

            bench.Run(Seconds(10));
            Assert.False(wasStartedCold, $"The hang came after {transfers} transfers.");
        }
    }

    [Fact]
    public async Task A_twin_that_comes_while_the_first_cannot_be_read_is_found_once_it_can()
    {
        await using var bench = new Bench(0.9);
        var elsewhere = bench.Rig.AddBay("B1", bench.Rig.AddHdqLine("other"), "bq26220");
        await bench.StartAsync();

        Hang(bench.Station, bench.Bus, () =>
        {
            elsewhere.Insert(SimulatedChip.Create("bq26220", new ModelCell(bench.Clock), serial: 1, 20));
            bench.Run(Minutes(1));
        });

        bench.Run(Seconds(30));
        Assert.Equal([("A1", true), ("B1", true)], bench.Station.Packs.Select(pack => (pack.Bay, pack.Flags.Contains(PullReason.DuplicateId))));
    }

    [Fact]
    public async Task A_pack_taken_from_a_hung_bay_is_not_recorded_as_left_there()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request(order: SwapOrder.OutThenIn);

        Hang(kiosk.Station, kiosk.BusOf("R1"), () =>
        {
            kiosk.Take("R1");
            kiosk.Run(Minutes(10));
        });

        Assert.Equal(SwapState.Unresolved, kiosk.Swap.State);
        Assert.Empty(kiosk.Unlocked);
    }

    // The bus would take an exception from within the transfer for a broken port, so it is thrown afterwards.
    private static void Hang(VirtualStation station, SimulatedBus bus, Action meanwhile, int afterTransfers = 0)
    {
        var (hasHung, failure) = (false, default(Exception));
        bus.HangAfter(afterTransfers, () => (hasHung, failure) = (true, Record.Exception(meanwhile)));
        station.Run(Seconds(2));
        for (var waits = 0; !hasHung && waits < 60; waits++)
            station.Run(Seconds(2));
        Assert.True(hasHung);
        Assert.Null(failure);
    }
}
