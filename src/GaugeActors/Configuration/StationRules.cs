using GaugeActors.Devices;
using GaugeActors.Gauging;

namespace GaugeActors.Configuration;

/// <summary>The checks that span several options: references, and what is physically possible.</summary>
internal static class StationRules
{
    private const string Root = GaugeActorsOptions.Root;

    // Each pack may have one event waiting, and the journal's buffer holds 50,000.
    public const int MostBays = 40_000;

    public static void Check(GaugeActorsOptions options, Mistakes mistakes)
    {
        if (options.Bays.Count > MostBays)
        {
            mistakes.Add($"{Root}.bays", $"expected at most {MostBays} bays in one station, found {options.Bays.Count}.");
            return;
        }

        foreach (var (name, cell) in options.Cells)
            CheckCell(cell, $"{Root}.cells.{name}", mistakes);
        BusRules.Check(options, mistakes);
        foreach (var (name, bay) in options.Bays)
            CheckBay(bay, options, $"{Root}.bays.{name}", mistakes);

        foreach (var (first, second) in Clashes(options.Buses, bus => bus.Open is null ? bus.Port : null))
            mistakes.Add($"{Root}.buses.{second}.port", $"bus \"{first}\" has this port already; expected one bus for each port.");
        foreach (var (first, second) in Clashes(options.Buses, bus => bus.Open is null ? bus.Number : null))
            mistakes.Add($"{Root}.buses.{second}.number", $"bus \"{first}\" has this number already; expected one bus for each.");
        foreach (var (first, second) in Clashes(options.Bays, bay => options.Chips.ContainsKey(bay.Chip ?? "") ? null : (bay.Bus, bay.Route, AddressOf(bay), bay.Device, bay.Monitor.Rom?.ToUpperInvariant())))
            mistakes.Add($"{Root}.bays.{second}.bus", $"bay \"{first}\" is at the same place on this bus; expected a bus, channel or address of its own.");

        if (options.Supervision.MaxBackoff < options.Supervision.MinBackoff)
            mistakes.Add($"{Root}.supervision.max-backoff", $"expected at least min-backoff.");
        if (options.Journal.Plugin.Length > 0 != options.Journal.SnapshotPlugin.Length > 0)
            mistakes.Add($"{Root}.journal.snapshot-plugin", $"expected both plugin and snapshot-plugin, or neither.");
        if (options.Journal is { Plugin: "", Folder: "" })
            mistakes.Add($"{Root}.journal.folder", $"expected a folder.");
    }

    private static void CheckCell(Cell cell, string path, Mistakes mistakes)
    {
        if (cell.FullVoltage > 0 && cell.EmptyVoltage >= cell.FullVoltage)
            mistakes.Add($"{path}.empty-voltage", $"expected less than the full voltage ({cell.FullVoltage}), found {cell.EmptyVoltage}.");
        if (cell.CapacityAh > 0 && cell.TaperCurrentA > cell.CapacityAh)
            mistakes.Add($"{path}.taper-current-a", $"expected amperes, at most 1C ({cell.CapacityAh}), found {cell.TaperCurrentA}.");
        if (cell.Limits?.MaxVoltage <= cell.FullVoltage)
            mistakes.Add($"{path}.limits.max-voltage", $"expected more than the full voltage ({cell.FullVoltage}), found {cell.Limits.MaxVoltage}.");
        if (cell.Limits?.MinVoltage >= cell.EmptyVoltage)
            mistakes.Add($"{path}.limits.min-voltage", $"expected less than the empty voltage ({cell.EmptyVoltage}), found {cell.Limits.MinVoltage}.");
        if (cell.Limits?.ChargeA > cell.Limits?.MaxChargeA)
            mistakes.Add($"{path}.limits.charge-a", $"expected at most max-charge-a ({cell.Limits.MaxChargeA}), found {cell.Limits.ChargeA}.");
    }

    // A name that is null was missing, which the binder has said already.
    private static void CheckBay(BayOptions bay, GaugeActorsOptions options, string path, Mistakes mistakes)
    {
        Cell? cell = null;
        if (bay.Bus is not null && !options.Buses.ContainsKey(bay.Bus))
            mistakes.AddUnknown($"{path}.bus", "bus", bay.Bus, options.Buses.Keys);
        if (bay.Cell is not null && !options.Cells.TryGetValue(bay.Cell, out cell))
            mistakes.AddUnknown($"{path}.cell", "cell", bay.Cell, options.Cells.Keys);
        if (bay.Chip is null)
            return;

        if (options.FindChip(bay.Chip) is not { } chip)
        {
            mistakes.AddUnknown($"{path}.chip", "chip", bay.Chip, ChipKind.All.Select(kind => kind.Name).Concat(options.Chips.Keys));
            return;
        }

        if (chip.Protocol != Protocol.Any)
            CheckWiring(bay, chip, options, path, mistakes);
        if (bay is { PeakCurrentA: { } peak, SenseMilliohms: { } sense } && chip.RangeMillivolts is { } range
            && SenseResistor.LargestMilliohms(range, peak) is var largest && sense > largest)
        {
            mistakes.Add($"{path}.sense-milliohms", $"expected at most {largest:G3}, or {peak} A is past the {chip.Name}'s {range} mV; found {sense}.");
        }

        if (bay.Voltage is null && cell?.FullVoltage * cell?.Series is { } packVoltage && packVoltage > chip.MaxVoltage)
            mistakes.Add($"{path}.cell", $"a full pack is {packVoltage:G3} V; expected at most the {chip.MaxVoltage:G3} V that a {chip.Name} measures.");
    }

    private static void CheckWiring(BayOptions bay, ChipKind chip, GaugeActorsOptions options, string path, Mistakes mistakes)
    {
        if (bay.Bus is not null && options.Buses.TryGetValue(bay.Bus, out var bus) && bus.Protocol != chip.Protocol)
        {
            var needs = chip.Protocol switch { Protocol.Serial => "a serial or tcp", Protocol.Sysfs => "a sysfs", _ => $"an {chip.Protocol.ToString().ToUpperInvariant()}" };
            mistakes.Add($"{path}.bus", $"the {chip.Name} needs {needs} bus, but \"{bay.Bus}\" is {OptionKeys.Key(bus.Kind.ToString())}.");
        }

        if (bay.Address is not null && chip.Addresses is null)
            mistakes.Add($"{path}.address", $"the {chip.Name} has no address; expected none.");
        if (chip.Addresses is var (first, last) && (bay.Address < first || bay.Address > last) && !DeviceRules.IsServerAddress(bay, options))
        {
            var range = chip.Protocol == Protocol.I2c ? $"0x{first:X2} to 0x{last:X2}" : $"{first} to {last}";
            mistakes.Add($"{path}.address", $"expected {range} for the {chip.Name}, found {bay.Address} (0x{bay.Address:X2}).");
        }

        if (bay.Twl6030.SamplesPerSecond is not (4 or 16 or 64 or 256))
            mistakes.Add($"{path}.twl6030.samples-per-second", $"expected 4, 16, 64 or 256, found {bay.Twl6030.SamplesPerSecond}.");
        if (bay.Reversed && chip.Gauges)
            mistakes.Add($"{path}.reversed", $"the {chip.Name} gauges by itself, so its resistor must be wired the right way round.");
        if (chip.NeedsSenseResistor && bay.SenseMilliohms is null)
            mistakes.Add($"{path}.sense-milliohms", $"is missing; the {chip.Name} has no memory to name its sense resistor.");
    }

    private static int? AddressOf(BayOptions bay) => ChipKind.Find(bay.Chip)?.Addresses is var (first, _) ? bay.Address ?? first : null;

    private static IEnumerable<(string First, string Second)> Clashes<T>(IDictionary<string, T> named, Func<T, object?> place) =>
        named.GroupBy(entry => place(entry.Value), entry => entry.Key)
            .Where(group => group.Key is not null)
            .SelectMany(group => group.Skip(1).Select(second => (group.First(), second)));
}
