namespace GaugeActors.Gauging;

/// <summary>A sample's cell voltages, once they are known to describe the pack.</summary>
internal readonly record struct CellVoltages(IReadOnlyList<double> All, int LowestIndex, int HighestIndex, double MeanV)
{
    // Cells that miss the pack's voltage by more than this share were misread, or their registers are not filled in.
    private const double LargestMismatch = 0.1;

    public double LowestV => All[LowestIndex];

    public double HighestV => All[HighestIndex];

    /// <summary>Null for a single cell, and unless there is a voltage for each cell and they add up to the pack's.</summary>
    public static CellVoltages? Of(in Sample sample, int series)
    {
        if (series < 2 || sample.CellVoltagesV is not { } all || all.Count != series)
            return null;

        var (lowest, highest, lowestV, highestV, sum) = (0, 0, double.MaxValue, double.MinValue, 0.0);
        for (var index = 0; index < series; index++)
        {
            var volts = all[index];
            sum += volts;
            if (volts < lowestV)
                (lowest, lowestV) = (index, volts);
            if (volts > highestV)
                (highest, highestV) = (index, volts);
        }

        var packV = sample.VoltageV ?? sum;
        return Math.Abs(sum - packV) < LargestMismatch * packV ? new CellVoltages(all, lowest, highest, sum / series) : null;
    }

    /// <summary>The middle voltage, or the higher of the middle two, so that it is always a real cell's.</summary>
    public double MedianV()
    {
        Span<double> sorted = stackalloc double[All.Count];
        for (var index = 0; index < sorted.Length; index++)
            sorted[index] = All[index];
        sorted.Sort();
        return sorted[sorted.Length / 2];
    }
}
