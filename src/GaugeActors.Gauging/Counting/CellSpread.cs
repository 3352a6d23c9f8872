using System.Runtime.Serialization;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Counting;

/// <summary>How far the lowest cell's charge is below the highest's, from their resting voltages and the generic curve.</summary>
[DataContract]
internal sealed record CellSpread
{
    // After this long at rest, unlike resistances no longer show in the voltages.
    private const double SettledSeconds = 600;

    // Where the generic curve's margin is wider than this, it is too flat to compare cells on.
    private const double WidestMargin = 0.15;

    // The generic curve's slope may be a third out, so a healthy cell can seem nearly this far from the median. The gap between the two stops flicker.
    private const double NamedShare = 0.065, ClearedShare = 0.05;

    // Below this share of charge a small cell looks like a low one, and a learned capacity has allowed for it already.
    private const double LowShare = 0.5;

    /// <summary>The spread, as a share of capacity.</summary>
    [DataMember(Order = 1)]
    public float Share { get; init; }

    [DataMember(Order = 2)]
    public float RestSeconds { get; init; }

    [DataMember(Order = 3)]
    public WeakCell? WeakCell { get; init; }

    /// <summary>Reads the spread when a pack arrives at rest, and at intervals in each later rest.</summary>
    public CellSpread Update(CellVoltages volts, Cell cell, double seconds, bool isResting, bool arrives, bool isCapacityLearned, ref Findings findings)
    {
        if (!isResting)
            return RestSeconds == 0 ? this : this with { RestSeconds = 0 };
        if (!arrives && RestSeconds + seconds < SettledSeconds)
            return this with { RestSeconds = (float)(RestSeconds + seconds) };

        var (low, high) = (RestingCurve.Read(cell, volts.LowestV), RestingCurve.Read(cell, volts.HighestV));
        if (Math.Max(low.Margin, high.Margin) > WidestMargin || (isCapacityLearned && high.Share < LowShare))
            return this with { RestSeconds = 0 };

        var (share, median) = (high.Share - low.Share, RestingCurve.Read(cell, volts.MedianV()).Share);
        var (index, lowBy) = median - low.Share >= high.Share - median ? (volts.LowestIndex, median - low.Share) : (volts.HighestIndex, median - high.Share);
        var weak = Math.Abs(lowBy) < (WeakCell is null ? NamedShare : ClearedShare) ? null : new WeakCell { Number = index + 1, LossPercent = (int)Math.Round(100 * share) };
        if (weak is not null && weak.Number != WeakCell?.Number)
            findings.AddWeakCell(weak, lowBy, lostShare: 0);
        else if (weak is null && WeakCell is not null)
            findings.AddCellRecovered(WeakCell.Number);
        return new CellSpread { Share = (float)share, WeakCell = weak };
    }
}
