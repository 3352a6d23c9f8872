using System.Device.Gpio;
using System.Runtime.InteropServices;
using GaugeActors.Buses;
using GaugeActors.Devices;
using GaugeActors.Devices.Hdq;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

/// <summary>The real serial code, on a pseudo-terminal.</summary>
public class UartHdqLineTests
{
    private readonly MonitorRack _rack = new("bq26220");

    [SkippableFact]
    public void The_data_sheets_read_and_a_write_cross_the_wire_as_published()
    {
        List<(byte Character, int Baud)> sent = [];
        using var terminal = Terminals.Open((character, baud) =>
        {
            sent.Add((character, baud));
            return [character, .. sent.Count == 9 ? Convert.FromHexString("C0C0FEC0C0FEFEC0") : []];
        });
        using var line = new UartHdqLine(terminal.Path, Seconds(1));
        line.SendBreak();
        Assert.Equal((true, 0x64), (line.TryRead(0x6E, out var value), value));
        line.Write(0x63, 0x1F);

        Assert.Equal("00" + "C0FEFEFEC0FEFEC0" + "FEFEC0C0C0FEFEFE" + "FEFEFEFEFEC0C0C0", Convert.ToHexString([.. sent.Select(each => each.Character)]));
        Assert.Equal([38_400, .. Enumerable.Repeat(57_600, 24)], sent.Select(each => each.Baud));
    }

    [SkippableFact]
    public async Task A_pack_is_read_and_cleared_exactly_though_replies_are_corrupted_and_lost()
    {
        var chip = _rack.AddPack();
        chip.Counts = (0x1234, 0x5678);
        using var terminal = new HdqTerminal((SimulatedHdqLine)_rack.Line) { CorruptShare = 0.03, LostShare = 0.02 };
        using var line = Ports.Open(new BusOptions { Kind = BusKind.HdqUart, Port = terminal.Path }, _ => null!);
        var driver = await _rack.SetUpAsync(line);
        var counters = (await driver.ReadAsync()).Counters!.Value;
        await driver.MaintainAsync(new Maintenance { Baseline = counters, ClearCharge = true });

        Assert.Equal((chip.Id, 0x1234, 0x5678, (0, 0)), (await driver.IdentifyAsync(), counters.Charge, counters.Discharge, chip.Counts));
        Assert.True(terminal is { Corrupted: > 5, Lost: > 5, Violations.IsEmpty: true });
    }

    [SkippableFact]
    public async Task Select_pins_switch_between_bays_and_an_empty_one_is_asked_only_once()
    {
        var (first, second, pins) = (_rack.AddPack(), _rack.AddPack(), new SingleWirePins());
        using var terminal = new HdqTerminal((SimulatedHdqLine)_rack.Line) { Channel = () => (int)pins.Levels[17] + 2 * (int)pins.Levels[27] };
        using var line = Switched(terminal.Path, pins);
        var empty = _rack.Driver(line, channel: 2);
        Assert.Equal(second.Id, await _rack.Driver(line, channel: 1).IdentifyAsync());
        Assert.Null(await empty.IdentifyAsync());
        Assert.Equal(first.Id, await _rack.Driver(line, channel: 0).IdentifyAsync());

        var before = terminal.Commands;
        Assert.Null(await empty.IdentifyAsync());
        Assert.Equal(1, terminal.Commands - before);
    }

    [SkippableFact]
    public void A_write_whose_command_is_echoed_wrongly_sends_no_data()
    {
        var chip = _rack.AddPack();
        using var terminal = new HdqTerminal((SimulatedHdqLine)_rack.Line) { Echo = character => character == 0xFE ? (byte)0xE0 : character };
        using var line = new UartHdqLine(terminal.Path, Seconds(1));
        line.SendBreak();
        Assert.Throws<GlitchException>(() => line.Write(0x01, 0x42));
        line.SendBreak();
        Assert.False(line.TryRead(0x01, out _));
        Assert.Equal(0xFF, chip.Ram[1]);
    }

    [SkippableFact]
    public void No_echo_breaks_the_port_but_behind_a_switch_faults_only_the_bay()
    {
        using var terminal = Terminals.Open((_, _) => []);
        using (var alone = new UartHdqLine(terminal.Path, Seconds(1)))
            Assert.StartsWith($"No echo on {terminal.Path}", Assert.Throws<IOException>(alone.SendBreak).Message);
        using var switched = (IHdqLine)Switched(terminal.Path, new SingleWirePins());
        Assert.StartsWith("No echo", Assert.Throws<ChipRefusedException>(switched.SendBreak).Message);
    }

    [SkippableFact]
    public void An_unplugged_adapter_breaks_the_port()
    {
        using var terminal = Terminals.Open((character, _) => [character]);
        using var line = new UartHdqLine(terminal.Path, Seconds(1));
        terminal.Dispose();
        Assert.Throws<IOException>(line.SendBreak);
    }

    [SkippableFact]
    public void A_port_that_is_missing_or_is_no_serial_port_says_so()
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        using var folder = new TempFolder();
        Assert.StartsWith($"No such port: {folder["tty"]}", WhyNotOpened(folder["tty"]));
        File.WriteAllText(folder["tty"], "");
        Assert.Contains("could not be opened as a serial port", WhyNotOpened(folder["tty"]));
    }

    [SkippableFact]
    public void A_port_that_is_forbidden_says_so()
    {
        const int Nobody = 65_534;
        using var terminal = Terminals.Open((_, _) => []);
        if (OperatingSystem.IsLinux())
            File.SetUnixFileMode(terminal.Path, UnixFileMode.None);

        // Root may open anything, so this thread gives that up for a moment. The serial library is loaded before it does.
        WhyNotOpened(terminal.Path + "-missing");
        var user = setfsuid(Nobody);
        try
        {
            Assert.StartsWith($"No permission to open {terminal.Path}", WhyNotOpened(terminal.Path));
        }
        finally
        {
            _ = setfsuid(user);
        }
    }

    [DllImport("libc")]
    private static extern int setfsuid(int user);

    private static string WhyNotOpened(string path) => Assert.Throws<IOException>(() => new UartHdqLine(path, Seconds(1))).Message;

    private static GaugeActors.Devices.IBusPort Switched(string path, SingleWirePins pins) =>
        Ports.Open(new BusOptions { Kind = BusKind.HdqUart, Port = path, Select = { S0 = 17, S1 = 27 } }, _ => new GpioController(pins));
}
