using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Ascii;

/// <summary>One pack's part of the answer to command 42, in the pack's own units.</summary>
/// <param name="CellsMv">Each cell.</param>
/// <param name="Temperatures">Each sensor, in 0.1 K.</param>
/// <param name="Current">Positive charges.</param>
/// <param name="VoltageMv">The pack's voltage.</param>
/// <param name="Remaining">The remaining capacity.</param>
/// <param name="Full">The full capacity.</param>
/// <param name="Cycles">The cycle count.</param>
/// <param name="Design">The design capacity, if it is given.</param>
internal sealed record AnalogValues(int[] CellsMv, int[] Temperatures, int Current, int VoltageMv, long Remaining, long Full, int Cycles, int? Design)
{
    public const byte Command = 0x42;

    private const int Totals = 11, FewestExtras = 2, WideExtras = 4, MostExtras = 16, TooLarge = 0xFFFF;

    /// <summary>The values of the pack that was asked; null if the data has another shape.</summary>
    public static AnalogValues? Of(byte[] data, int address) => data switch
    {
        [_, var named, ..] when named == address => Next(data.AsSpan(2), out _),
        _ => All(data)?[0],
    };

    /// <summary>Each pack of an answer that gives their number in place of an address; null if the data has another shape.</summary>
    public static List<AnalogValues>? All(ReadOnlySpan<byte> data)
    {
        if (data is not [_, > 0 and var count, .. var rest])
            return null;

        var packs = new List<AnalogValues>();
        while (Next(rest, out var size) is { } pack)
        {
            packs.Add(pack);
            rest = rest[size..];
        }

        return packs.Count == count && rest.IsEmpty ? packs : null;
    }

    /// <param name="stepsPerAmp">The current's unit.</param>
    /// <param name="stepsPerAh">The capacities' unit.</param>
    /// <param name="tenthsAtZeroCelsius">The temperatures' zero.</param>
    /// <param name="cellSensors">Which of the temperatures are the cells'.</param>
    public BmsValues Scaled(double stepsPerAmp, double stepsPerAh, int tenthsAtZeroCelsius, Range cellSensors)
    {
        var sensors = Temperatures.Take(cellSensors).Any() ? Temperatures[cellSensors] : Temperatures;
        var reading = new Reading { VoltageV = VoltageMv / 1000.0, CurrentA = Current / stepsPerAmp, CellVoltagesV = [.. CellsMv.Select(millivolts => millivolts / 1000.0)] };
        return new BmsValues(reading.WithTemperatures([.. sensors.Select(tenths => (tenths - tenthsAtZeroCelsius) / 10.0)]))
        {
            SocPercent = Full > 0 ? Math.Min(100, 100.0 * Remaining / Full) : null,
            RemainingAh = Remaining / stepsPerAh,
            FullAh = Full / stepsPerAh,
            DesignAh = Design / stepsPerAh,
            Cycles = Cycles,
            Series = CellsMv.Length,
        }.Believed();
    }

    private static AnalogValues? Next(ReadOnlySpan<byte> data, out int size)
    {
        size = 0;
        if (data is not [> 0 and <= BmsMeasurements.MostCells and var cells, ..] || data.Length < 2 + 2 * cells)
            return null;

        var sensors = data[1 + 2 * cells];
        var totalsAt = 2 + 2 * cells + 2 * sensors;
        if (data.Length < totalsAt + Totals)
            return null;

        // Capacities past 65 Ah follow as three bytes each.
        var totals = data[totalsAt..];
        var extras = totals[6];
        var isWide = extras == WideExtras && totals.Word(7) == TooLarge;
        size = totalsAt + Totals + (isWide ? 6 : extras > FewestExtras ? 2 : 0);
        if (extras is < FewestExtras or > MostExtras || data.Length < size)
            return null;

        return new AnalogValues(
            data.Words(1, cells),
            data.Words(2 + 2 * cells, sensors),
            Current: totals.SignedWord(0),
            VoltageMv: totals.Word(2),
            Remaining: isWide ? totals.Number(Totals, 3) : totals.Word(4),
            Full: isWide ? totals.Number(Totals + 3, 3) : totals.Word(7),
            Cycles: totals.Word(9),
            Design: !isWide && extras > FewestExtras ? totals.Word(Totals) : null);
    }
}
