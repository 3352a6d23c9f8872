using static System.FormattableString;

namespace GaugeActors.Devices.Bms;

/// <summary>The rules that every protocol's measurements follow.</summary>
internal static class BmsMeasurements
{
    public const int MostCells = 48;

    // These are past any safety limit, so that a pack in danger is still read, and raises its alarm.
    private const double MostCellV = 6, ColdestC = -60, HottestC = 200;

    /// <summary>The reading with these sensors. Its one temperature is the hottest of them.</summary>
    public static Reading WithTemperatures(this Reading reading, IReadOnlyList<double> sensorsC) =>
        sensorsC.Count == 0 ? reading : reading with { TemperatureC = sensorsC.Max(), TemperaturesC = sensorsC };

    /// <summary>The values, without a state of charge past 100 % or a capacity of zero.</summary>
    /// <exception cref="GlitchException">A measurement is one that no pack could give.</exception>
    public static BmsValues Believed(this BmsValues pack)
    {
        var reading = pack.Reading;
        if (pack.Series is < 1 or > MostCells)
            throw new GlitchException($"The pack says that it has {pack.Series} cells.");
        if (reading.VoltageV <= 0 || reading.VoltageV > MostCellV * (pack.Series ?? MostCells))
            throw new GlitchException(Invariant($"The pack says that it is at {reading.VoltageV:F2} V. Check its balance leads and its number of cells."));
        if (reading.CellVoltagesV?.Max() is > MostCellV and var cellV)
            throw new GlitchException(Invariant($"The pack says that a cell is at {cellV:F2} V."));
        if (reading.TemperatureRangeC is ( < ColdestC, _) or (_, > HottestC))
            throw new GlitchException(Invariant($"The pack's sensors read {reading.TemperatureRangeC.Coldest:F0} to {reading.TemperatureRangeC.Hottest:F0} °C. Check its thermistors."));

        return pack with
        {
            SocPercent = pack.SocPercent <= 100 ? pack.SocPercent : null,
            FullAh = pack.FullAh > 0 ? pack.FullAh : null,
            DesignAh = pack.DesignAh > 0 ? pack.DesignAh : null,
        };
    }
}
