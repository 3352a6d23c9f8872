using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Model;

/// <summary>How each cell of a pack differs from the median cell, which the depth filter follows. Depths are that cell's.</summary>
[DataContract]
internal sealed record CellDifferences
{
    // The median cell's depth at full is read from the curve's slope, and is known to about this share of itself.
    private const double FullDepthError = 0.15;

    /// <summary>The numbers of each <see cref="CellDifference"/>. Only the step that makes the array changes it.</summary>
    [DataMember(Order = 1)]
    public float[] Numbers { get; init; } = [];

    /// <summary>The charge passed since the cells were last compared, as a share of capacity.</summary>
    [DataMember(Order = 2)]
    public float Throughput { get; init; }

    /// <summary>The time since then.</summary>
    [DataMember(Order = 3)]
    public float Seconds { get; init; }

    [DataMember(Order = 4)]
    public WeakCell? WeakCell { get; init; }

    public int Count => Numbers.Length / CellDifference.Size;

    public CellDifference this[int index] => new(Numbers.AsSpan(index * CellDifference.Size, CellDifference.Size));

    /// <summary>The depth at the end of a charge, and its standard deviation, given that of a single cell.</summary>
    public static (double Depth, double StdDev) FullReading(CellDifferences? cells, double stdDev) =>
        cells?.Full().Depth is { } depth ? (depth, double.Hypot(stdDev, FullDepthError * depth)) : (0, stdDev);

    /// <summary>The cell that is full first, and the depth then.</summary>
    public (int Index, double Depth) Full()
    {
        var first = (Index: 0, Depth: double.MinValue);
        for (var index = 0; index < Count; index++)
        {
            if (this[index].MedianDepthAt(0) is var depth && depth > first.Depth)
                first = (index, depth);
        }

        return (first.Index, Math.Max(0, first.Depth));
    }

    /// <summary>The cell that is empty first, and the depth then.</summary>
    /// <param name="loaded">The depth at which the load would empty the median cell.</param>
    /// <param name="resting">The depth at which no load would. A cell with more resistance loses more of the difference.</param>
    public (int Index, double Depth) Empty(double loaded, double resting)
    {
        var (first, loadLoss) = ((Index: 0, Depth: double.MaxValue), Math.Max(0, resting - loaded));
        for (var index = 0; index < Count; index++)
        {
            if (this[index].MedianDepthAt(loaded - this[index].Resistance * loadLoss) is var depth && depth < first.Depth)
                first = (index, depth);
        }

        return (first.Index, Math.Min(loaded, first.Depth));
    }

    /// <summary>How much further from an end of its curve the pack may have to stop, at 95 %, for what is not known of its cells.</summary>
    /// <param name="end">The end: 0 for full, or else the depth at which one cell is empty.</param>
    /// <param name="expected">The depth at which the pack is expected to stop.</param>
    public double Margin(double end, double expected)
    {
        var (margin, inwards) = (0.0, end > 0 ? -1 : 1);
        for (var index = 0; index < Count; index++)
        {
            var depth = this[index].MedianDepthAt(end);
            margin = Math.Max(margin, inwards * (depth - expected) + 1.96 * this[index].DepthStdDevAt(depth));
        }

        return margin;
    }

    /// <summary>A forecast for the cell that is full first, from the median cell's.</summary>
    public Forecast ForFullest(Forecast median)
    {
        var cell = this[Full().Index];
        return median with
        {
            Depth = Math.Max(0, cell.DepthAt(median.Depth)),
            Qmax = median.Qmax / (1 + cell.Stretch),
            Resistance = median.Resistance * (1 + cell.Resistance),
        };
    }
}
