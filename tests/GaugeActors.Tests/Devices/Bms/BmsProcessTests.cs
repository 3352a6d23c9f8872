using System.Text.Json;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices.Bms;

/// <summary>The shipped command, reading every protocol over real pseudo-terminals.</summary>
public sealed class BmsProcessTests : IDisposable
{
    private const int Series = 4, PylontechPacks = 8;

    private readonly SimulatedRig _rig = new(TimeProvider.System);
    private readonly TempFolder _folder = new();
    private readonly Dictionary<string, BmsTerminal> _terminals = [];

    [SkippableFact]
    public async Task One_process_reads_every_protocol_and_eight_packs_on_a_line_and_a_line_that_comes_back()
    {
        Terminals.SkipUnlessLinux();
        var wiring = string.Join('\n', BoardOnLine.Names.Select(AddLine));
        using var station = await RunningStation.StartAsync("--config", _folder.Write("station.conf", $$"""
            gauge-actors {
              journal.folder = "{{_folder["journal"]}}"
              timers { update = 1s, voltage-check = 1s, presence = 500ms }
              cells.mine { capacity-ah = 50, series = {{Series}}, empty-voltage = 3.0, full-voltage = 4.2, taper-current-a = 2 }
              {{wiring}}
            }
            """));

        var packs = await station.PacksAsync(packs => packs.Count(IsFresh) == _rig.Bays.Count());
        Assert.All(_rig.Bays, bay => AssertShows(bay.Chip!.Cell, Assert.Single(packs, pack => BayOf(pack) == bay.Name)));
        Assert.Equal(packs.Length, packs.Select(pack => pack.GetProperty("id").GetString()).Distinct().Count());

        _terminals["pace"].Dispose();
        File.Delete(_folder["pace"]);
        await station.PacksAsync(packs => !packs.Any(pack => BayOf(pack) == "pace-0" && IsFresh(pack)));

        // A new load shows that what comes next is a new reading.
        var cell = (ModelCell)_rig.Bays.Single(bay => bay.Name == "pace-0").Chip!.Cell;
        cell.Draw(0.5);
        Plug((SimulatedSerialLine)_rig.Buses.Single(bus => bus.Name == "pace"));
        packs = await station.PacksAsync(packs => packs.Count(IsFresh) == _rig.Bays.Count() && packs.Any(pack => Number(pack, "currentA") == -0.5));
        AssertShows(cell, Assert.Single(packs, pack => BayOf(pack) == "pace-0"));
        Assert.Empty(_rig.Violations);
        Assert.Equal(0, await station.StopAsync());
    }

    public void Dispose()
    {
        foreach (var terminal in _terminals.Values)
            terminal.Dispose();
        _folder.Dispose();
    }

    private static string? BayOf(JsonElement pack) => pack.GetProperty("bay").GetString();

    private static bool IsFresh(JsonElement pack) => !pack.GetProperty("stale").GetBoolean() && pack.GetProperty("currentA").ValueKind == JsonValueKind.Number;

    private static double Number(JsonElement pack, string name) => Math.Round(pack.GetProperty(name).GetDouble(), 3);

    private static void AssertShows(SimulatedCell cell, JsonElement pack)
    {
        Assert.Equal(cell.VoltageV, Number(pack, "voltageV"), 0.1);
        Assert.Equal(cell.CurrentA, Number(pack, "currentA"), 0.05);
        Assert.Equal(cell.TemperatureC, Number(pack, "temperatureC"), 0.11);
        Assert.Equal(cell.CellVoltagesV, pack.GetProperty("cellVoltagesV").EnumerateArray().Select(volts => volts.GetDouble()), (actual, shown) => Math.Abs(actual - shown) < 0.01);
    }

    // Each pack has a charge, a load and a temperature of its own, so that none can be taken for another.
    private string AddLine(string chip)
    {
        var line = _rig.AddSerialLine(chip);
        var wiring = $$"""buses.{{chip}} { kind = serial, port = "{{_folder[chip]}}" }""";
        for (var index = 0; index < (chip == "pylontech" ? PylontechPacks : 1); index++)
        {
            var (bay, number) = (_rig.AddBay($"{chip}-{index}", line, chip), _rig.Bays.Count());
            var cell = new ModelCell(_rig.Clock, capacityAh: 50, charge: 0.3 + 0.04 * number, Series);
            cell.SetTemperature(15 + number);
            cell.Draw(1 + 0.2 * number);
            bay.Insert(cell);
            var address = bay.Options.Address is { } given ? $", address = {given}" : "";
            wiring += $"\nbays.{bay.Name} {{ bus = {chip}, chip = {chip}, cell = mine{address} }}";
        }

        Plug(line);
        return wiring;
    }

    private void Plug(SimulatedSerialLine line)
    {
        _terminals[line.Name] = new BmsTerminal(line);
        File.CreateSymbolicLink(_folder[line.Name], _terminals[line.Name].Path);
    }
}
