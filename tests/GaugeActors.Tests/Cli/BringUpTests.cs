using System.CommandLine;
using GaugeActors.Cli;
using GaugeActors.Cli.BringUp;
using GaugeActors.Configuration;
using GaugeActors.Simulation;
using GaugeActors.Tests.Devices;
using Command = GaugeActors.Tests.Support.Command;

namespace GaugeActors.Tests.Cli;

public sealed class BringUpTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly SimulatedRig _rig = new(new FastClock(1000));

    public static TheoryData<string> Examples => ["i2c-charger", "hdq-rack", "sbs-station", "low-power-node"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_comma_may_follow_a_section_and_is_left_alone_in_quotes()
    {
        File.WriteAllText(_folder["station.conf"], """
            gauge-actors {
              cells { "a}, b" { profile = lg-18650hg2 } }, buses { left { kind = i2c, number = 1 } } # {x}, y
              bays { B1 { bus = left, mux { address = 0x71, channel = 3 }, chip = bq27421, cell = "a}, b" } }
            }
            """);
        Assert.True(ConfigFile.Options(_folder["station.conf"]).Bays["B1"] is { Mux: { Address: 0x71, Channel: 3 }, Chip: "bq27421", Cell: "a}, b" });
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task An_example_gauges_a_pack_in_each_of_its_bays(string name)
    {
        var example = ConfigFile.Options(Repository.File($"hocon/{name}.conf"));
        var (clock, gpio) = (new VirtualClock(), new RecordingGpio());
        var rig = new SimulatedRig(clock);
        var buses = example.Buses.Keys.ToDictionary(bus => bus, bus => rig.AddBusFor(example.Bays.Values.First(bay => bay.Bus == bus).Chip, bus));
        foreach (var (bay, wiring) in example.Bays)
        {
            var (cell, simulated) = (example.Cells[wiring.Cell], rig.AddBay(bay, buses[wiring.Bus], wiring.Chip, example.Cells[wiring.Cell]));
            foreach (var property in typeof(BayPins).GetProperties())
                property.SetValue(simulated.Options.Pins, property.GetValue(wiring.Pins));
            simulated.Insert(new ModelCell(clock, cell.CapacityAh, 0.6, cell.Series));
        }

        await using var station = await VirtualStation.StartAsync(rig, options => options.OpenGpio = _ => new(gpio));
        station.Run(Minutes(2));
        Assert.Equal(example.Bays.Keys, station.Packs.Where(pack => pack is { Stale: false, SocPercent: > 40 and < 80 }).Select(pack => pack.Bay));
    }

    [Theory]
    [MemberData(nameof(EveryChipTests.Chips), MemberType = typeof(EveryChipTests))]
    public async Task Probe_shows_each_chips_identity_and_readings_and_an_empty_bay(string chip)
    {
        var bus = _rig.AddBusFor(chip, "line");
        _rig.AddBay("A1", bus, chip).Insert(new ModelCell(_rig.Clock));
        _rig.AddBay("A2", SimulatedKind.Named(chip).MostOnBus > 1 ? bus : _rig.AddBusFor(chip, "spare"), chip);
        var (status, text) = await ProbeAsync();
        Assert.Matches($@"A1 \({chip} on line\): pack .+\n  Reads: ", text);
        Assert.Matches(@"A2 .*(no acknowledge from address 0x\w\w|nothing answers)\. The bay is empty", text);
        Assert.Equal((0, true), (status, text.EndsWith("1 answered, 1 silent, 0 faulty.\n", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Probe_shows_a_packs_cells_alarms_and_requests()
    {
        var cell = new ModelCell(_rig.Clock, series: 2);
        cell.ForceCellVoltage(3.7);
        ((SimulatedSbs)_rig.AddBay("A1", _rig.AddI2cBus("left"), "sbs").Insert(cell)).AlarmBits = 0x1000;
        Assert.Contains("  Cells: 3.700 V, 3.700 V\n  Alarms: over-temperature\n  Asks for: 2.000 A, 8.400 V\n", (await ProbeAsync()).Item2);
    }

    [Fact]
    public async Task Probe_leaves_an_INA228_that_another_program_set_up_alone()
    {
        var bus = _rig.AddI2cBus("left");
        var chip = (SimulatedIna228)_rig.AddBay("A1", bus, "ina228").Insert(new ModelCell(_rig.Clock));
        bus.Connect(default);
        bus.TryTransfer(0x40, [0x00, 0x00, 0x10], []);
        bus.Release();
        Assert.Equal((0, 1), ((await ProbeAsync()).Status, chip.Writes));
    }

    [Theory]
    [InlineData(500, "too large")]
    [InlineData(0.1, "too small")]
    public async Task Probe_names_a_sense_resistor_that_is_out_of_range(double milliohms, string verdict)
    {
        var bay = _rig.AddBay("A1", _rig.AddHdqLine("line"), "bq26220");
        bay.Options.SenseMilliohms = milliohms;
        bay.Insert(new ModelCell(_rig.Clock));
        var (status, text) = await ProbeAsync();
        Assert.Equal((1, true), (status, text.Contains($"The sense resistor is {verdict}")));
    }

    [Fact]
    public async Task Probe_names_another_chip()
    {
        _rig.AddBay("A1", _rig.AddI2cBus("left"), "bq27421").Insert(SimulatedChip.Create("bq27500", new ModelCell(_rig.Clock), 1, 10));
        Assert.Matches("(?s)A1 .*(bq27500|0500).*1 faulty", (await ProbeAsync()).Text);
    }

    [Fact]
    public async Task Probe_names_each_port_that_is_not_there()
    {
        File.WriteAllText(_folder["station.conf"], $$"""
            gauge-actors {
              cells.mine.profile = lg-18650hg2
              buses { line { kind = hdq-uart, port = "{{_folder["tty"]}}" }, left { kind = i2c, number = 1023 } }
              bays { A1 { bus = line, chip = bq26220, cell = mine }, B1 { bus = left, chip = sbs, cell = mine } }
            }
            """);
        var probe = await Command.RunAsync("probe", "--config", _folder["station.conf"]);
        Assert.Equal(1, probe.Status);
        Assert.Matches("(?is)A1 .*no .*port.*B1 .*i2c-1023.*2 faulty", probe.Out);
    }

    [Fact]
    public async Task Provision_writes_a_blank_pack_once_and_a_station_then_reads_its_design()
    {
        _rig.AddBay("A1", _rig.AddHdqLine("line"), "bq2019").Insert(new ModelCell(_rig.Clock));
        var written = await ProvisionAsync("--maker", "Acme", "--model", "P2", "--serial", "4711", "--date", "2026-03-31");
        Assert.Contains("Made by: Acme, P2, serial 4711, 2026-03-31\n  Design: 2 Ah, 20", written);
        Assert.Contains("Made by: Acme, P2, serial 4711, 2026-03-31\n  Design: 2 Ah, 20", (await ProbeAsync()).Text);
        Assert.Contains("blank", (await Assert.ThrowsAsync<GaugeActors.Devices.ChipRefusedException>(() => ProvisionAsync("--maker", "Other"))).Message);
    }

    [Fact]
    public async Task Provision_checks_a_FlashStream_whole_before_its_first_write()
    {
        var bus = _rig.AddI2cBus("left");
        _rig.AddBay("A1", bus, "bq27421").Insert(new ModelCell(_rig.Clock));
        const string AsksDeviceType = "W: AA 00 01 00\nX: 5\nC: AA 00 21 04\n";
        File.WriteAllText(_folder["bad.fs"], AsksDeviceType + "W: AA 3E 5G\n");
        Assert.Matches("(?i)line 4.*Nothing was written", (await Assert.ThrowsAsync<BadInputException>(() => ProvisionAsync("--flashstream", _folder["bad.fs"]))).Message);
        Assert.Equal(0, bus.Transfers);

        File.WriteAllText(_folder["good.fs"], AsksDeviceType);
        Assert.StartsWith("Loaded", await ProvisionAsync("--flashstream", _folder["good.fs"]));
    }

    private async Task<(int Status, string Text)> ProbeAsync()
    {
        using var output = new StringWriter();
        var status = await ProbeCommand.RunAsync(OptionsLoader.Load(null, _rig.Configure), new Terminal(output, output));
        Assert.Empty(_rig.Violations);
        return (status, output.ToString());
    }

    private async Task<string> ProvisionAsync(params string[] args)
    {
        using var output = new StringWriter();
        await new ProvisionCommand(new Terminal(output, output), _ => OptionsLoader.Load(null, _rig.Configure))
            .Parse(["--config", "simulated", "--bay", "A1", .. args])
            .InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        return output.ToString();
    }
}
