using System.Globalization;
using GaugeActors.Devices;
using GaugeActors.Devices.Modbus;

namespace GaugeActors.Configuration;

/// <summary>The checks within a register map that span several keys.</summary>
internal static class MapRules
{
    private const string Root = MapFile.Root;
    private const int Registers = 65_536;

    public static void Check(RegisterMap map, Mistakes mistakes)
    {
        if (map is { CurrentA: null, Charger: null })
            mistakes.Add($"{Root}.current-a", $"is missing; expected the register of the current, or a charger section.");

        var numbers = new List<(string Key, RegisterBlock Block)>();
        foreach (var (key, property) in OptionKeys.Of(typeof(RegisterMap)))
        {
            if (property.GetValue(map) is not RegisterField field)
                continue;
            CheckField(field, $"{Root}.{key}", mistakes);

            // Two keys may name the very same registers, as the full and the design capacity can.
            var block = new RegisterBlock(field.Table ?? map.Table, field.Register, field.Width * field.Items);
            if (field is not NumberField || mistakes.All.Any(mistake => mistake.Key.StartsWith($"{Root}.{key}", StringComparison.Ordinal)))
                continue;
            if (numbers.Find(other => other.Block != block && Overlap(other.Block, block)) is { Key: not null } clash)
                mistakes.Add($"{Root}.{key}.register", $"{clash.Key} has {clash.Block}; expected registers of its own.");
            numbers.Add((key, block));
        }

        foreach (var (name, field) in map.Alarms)
        {
            if (field.Bits.Count == 0 && !mistakes.All.Any(mistake => mistake.Key.StartsWith($"{Root}.alarms.{name}.", StringComparison.Ordinal)))
                mistakes.Add($"{Root}.alarms.{name}.bits", $"is missing; expected bits such as {{ 0 = over-voltage }}.");
            foreach (var bit in field.Bits.Keys.Where(bit => !int.TryParse(bit, NumberStyles.None, CultureInfo.InvariantCulture, out var number) || number > 15))
                mistakes.Add($"{Root}.alarms.{name}.bits.{bit}", $"expected a bit's number, 0 to 15.");
        }

        if (map.Charger is { } charger)
            CheckCharger(charger, mistakes);
    }

    private static bool Overlap(RegisterBlock one, RegisterBlock other) => one.Table == other.Table && one.First < other.End && other.First < one.End;

    private static void CheckField(RegisterField field, string path, Mistakes mistakes)
    {
        if (field.Register + (long)field.Width * field.Items > Registers)
            mistakes.Add($"{path}.register", $"expected it to end by register {Registers - 1}.");
        if (field is NumberField { Scale: 0 })
            mistakes.Add($"{path}.scale", $"expected the size of one step, which is not 0.");
    }

    private static void CheckCharger(ChargerMap charger, Mistakes mistakes)
    {
        const string Path = $"{Root}.charger";
        var written = new HashSet<int>();
        foreach (var (key, field) in new[] { ("current-a", charger.CurrentA), ("voltage-v", charger.VoltageV) }.Where(entry => entry.Item2 is not null))
        {
            CheckField(field, $"{Path}.{key}", mistakes);
            if (field.Table == RegisterTable.Input)
                mistakes.Add($"{Path}.{key}.table", $"an input register can't be written; expected holding.");
            if (field.Scale <= 0)
                mistakes.Add($"{Path}.{key}.scale", $"expected more than 0 for a set-point.");
            else if (charger.Enable is null && RegisterNumbers.Encode(field, default, 0) is null)
                mistakes.Add($"{Path}.{key}.offset", $"a set-point of 0 does not fit, so nothing could stop the charger; expected an enable section.");
            if (charger.SingleWrites && field.Width > 1)
                mistakes.Add($"{Path}.{key}.type", $"a single write holds one register; expected uint16 or int16.");
            if (!written.Add(field.Register) || (field.Width > 1 && !written.Add(field.Register + 1)))
                mistakes.Add($"{Path}.{key}.register", $"the current is written there; expected registers of its own.");
        }

        if (charger is { SingleWrites: true, ReadBack: false })
            mistakes.Add($"{Path}.read-back", $"only reading back confirms a single write; expected on.");
        if (charger.Enable is not { } enable)
            return;

        if (enable.Register is null == enable.Coil is null)
            mistakes.Add($"{Path}.enable", $"expected either a register or a coil.");
        if (enable.Register is { } register && written.Contains(register))
            mistakes.Add($"{Path}.enable.register", $"a set-point is written there; expected a register of its own.");
        if (enable.OnValue == enable.OffValue || (enable.Coil is not null && enable.OnValue + enable.OffValue != 1))
            mistakes.Add($"{Path}.enable.on-value", $"expected another value than off-value; for a coil, they are 0 and 1.");
    }
}
