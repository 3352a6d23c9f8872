using System.Text.Json;

namespace GaugeActors.Tests.Devices.Modbus;

/// <summary>The shipped command against another implementation of Modbus, and a folder like the kernel's.</summary>
public sealed class RealServerTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task It_reads_rtu_tcp_and_sysfs_sets_a_charger_and_outlasts_a_restart_of_the_server()
    {
        // The meter gives 49.5 V as a float, and its current in mA.
        static Dictionary<int, Dictionary<int, ushort>> MeterAndCharger(ushort milliamps) => new()
        {
            [7] = new() { [0] = 0x4246, [1] = 0, [2] = milliamps, [3] = 0 },
            [9] = new() { [100] = 0, [101] = 0 },
        };
        _folder.Write("meter.conf", "table = input, voltage-v { register = 0, type = float32 }, current-a { register = 2, type = int32, word-order = low-first, scale = 0.001 }");
        _folder.Write("charger.conf", "charger { current-a { register = 100, scale = 0.1 }, voltage-v { register = 101, scale = 0.01 }, enable.coil = 0 }");
        Directory.CreateDirectory(_folder["supplies/BAT0"]);
        _folder.Write("supplies/BAT0/uevent", "POWER_SUPPLY_STATUS=Discharging\nPOWER_SUPPLY_VOLTAGE_NOW=49000000\nPOWER_SUPPLY_CURRENT_NOW=750000\n");

        using var rtu = new Pymodbus("rtu", new() { [2] = new(ScriptedLine.Pace()) { [0] = 0 } });
        using var tcp = new Pymodbus("0", MeterAndCharger(1500));
        var port = await tcp.PortAsync();
        using var station = await RunningStation.StartAsync("--data", _folder["data"], "--config", Configuration(await rtu.PortAsync(), port));
        await station.PacksAsync(packs => Shows(packs, "rtu", 49.5, 0) && Shows(packs, "tcp", 49.5, 1.5) && Shows(packs, "sysfs", 49, -0.75));
        await Wait.UntilAsync(() => tcp.Lines.Contains("15 0 1"));
        Assert.Equal(["16 101 5250", "16 100 50"], tcp.Lines.TakeWhile(line => line != "15 0 1").TakeLast(2));

        tcp.Kill();
        await station.PacksAsync(packs => !Shows(packs, "tcp", 49.5, 1.5));
        using var restarted = new Pymodbus(port, MeterAndCharger(2500));
        await station.PacksAsync(packs => Shows(packs, "tcp", 49.5, 2.5));
        Assert.Equal(0, await station.StopAsync());
        Assert.Equal("15 0 0", restarted.Lines.Last(line => line.StartsWith("15 ", StringComparison.Ordinal)));
    }

    private static bool Shows(JsonElement[] packs, string bay, double volts, double amps) => packs.Any(pack =>
        pack.GetProperty("bay").GetString() == bay && !pack.GetProperty("stale").GetBoolean() && Is(pack.GetProperty("voltageV"), volts) && Is(pack.GetProperty("currentA"), amps));

    private static bool Is(JsonElement value, double expected) => value.ValueKind == JsonValueKind.Number && Math.Abs(value.GetDouble() - expected) < 0.001;

    private string Configuration(string terminal, string port) => _folder.Write("station.conf", $$"""
        gauge-actors {
          timers { update = 1s, voltage-check = 2s, presence = 200ms }
          cells.mine { capacity-ah = 100, empty-voltage = 2.8, full-voltage = 3.5, taper-current-a = 2, series = 15 }
          buses {
            rack { kind = serial, port = "{{terminal}}" }
            lan { kind = tcp, host = "127.0.0.1", tcp-port = {{port}} }
            host { kind = sysfs, folder = supplies }
          }
          bays {
            rtu { bus = rack, chip = pace-modbus, address = 2, cell = mine, charger { kind = modbus, map = charger.conf, bus = lan, address = 9, max-current-a = 5 } }
            tcp { bus = lan, chip = modbus, map = meter.conf, address = 7, cell = mine }
            sysfs { bus = host, chip = power-supply, device = BAT0, cell = mine }
          }
        }
        """);
}
