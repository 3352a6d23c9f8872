namespace GaugeActors.Devices.Safety;

/// <summary>A cell's voltage. With no number it is the pack's voltage over its cells.</summary>
internal readonly record struct CellVoltage(double Volts, int? Number)
{
    public override string ToString() => FormattableString.Invariant($"{(Number is null ? "The mean cell" : $"Cell {Number}")} is at {Volts:F2} V");
}

/// <summary>The extremes of a reading, which are what limits apply to. Null is unknown.</summary>
internal sealed record Vitals(Reading Reading, int Series, CellVoltage? Lowest, CellVoltage? Highest, double? ColdestC, double? HottestC)
{
    // Under this, the terminals are cut off from the cells, so they say nothing of them.
    private const double LeastPackV = 0.5;

    public static Vitals Of(Reading reading, int series)
    {
        var (lowest, highest) = (default(CellVoltage?), default(CellVoltage?));
        if (reading.CellVoltagesV is [_, ..] cells)
        {
            series = cells.Count;
            for (var index = 0; index < cells.Count; index++)
            {
                lowest = cells[index] >= lowest?.Volts ? lowest : new CellVoltage(cells[index], index + 1);
                highest = cells[index] <= highest?.Volts ? highest : new CellVoltage(cells[index], index + 1);
            }
        }
        else if (reading.VoltageV >= LeastPackV)
        {
            lowest = highest = new CellVoltage(reading.VoltageV.Value / series, Number: null);
        }

        var (coldest, hottest) = reading.TemperatureRangeC;
        return new Vitals(reading, series, lowest, highest, coldest, hottest);
    }
}
