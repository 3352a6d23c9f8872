namespace GaugeActors.Devices.Modbus;

/// <summary>Neighbouring registers, which one request reads.</summary>
internal readonly record struct RegisterBlock(RegisterTable Table, int First, int Count)
{
    public int End => First + Count;

    /// <summary>The fewest requests that the map allows for these values. No value is split between two, where it could change half way.</summary>
    public static List<RegisterBlock> Plan(IEnumerable<RegisterBlock> values, RegisterMap map)
    {
        List<RegisterBlock> blocks = [];
        foreach (var value in values.OrderBy(value => (value.Table, value.First)))
        {
            if (blocks is [.., var last] && last.Table == value.Table && value.First - last.End <= map.LargestGap && value.End - last.First <= map.MostRegisters)
                blocks[^1] = last with { Count = Math.Max(last.End, value.End) - last.First };
            else
                blocks.Add(value);
        }

        return blocks;
    }

    /// <summary>A block for each of a field's first items.</summary>
    public static IEnumerable<RegisterBlock> Of(RegisterField field, int items, RegisterMap map) =>
        Enumerable.Range(0, items).Select(item => new RegisterBlock(field.Table ?? map.Table, field.Register + item * field.Width, field.Width));

    public bool Covers(RegisterBlock other) => Table == other.Table && First <= other.First && other.End <= End;

    public override string ToString() => $"{(Table == RegisterTable.Input ? "input" : "holding")} {(Count == 1 ? $"register {First}" : $"registers {First} to {End - 1}")}";
}
