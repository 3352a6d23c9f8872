using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Model;

/// <summary>Decides which cell limits a pack, and why. It judges at no load, so that resistance alone names no cell.</summary>
internal static class WeakCellVerdict
{
    // Healthy cells, 2 % to either side of their median, cost a pack up to 4 %. The gap between the two stops flicker.
    private const double NamedLoss = 0.05, ClearedLoss = 0.04;

    // A healthy cell, a little low and a little small, ends this far from the median. A weak one is further, by this many standard deviations.
    private const double HealthyDifference = 0.03, Sure = 2;

    // Another cell takes the name only when it is worse by this much.
    private const double ClearlyWorse = 0.015;

    // The cause is the one that explains more than this share of the loss.
    private const double MainShare = 0.5;

    /// <param name="cells">What is known of the cells, with the last verdict.</param>
    /// <param name="emptyDepth">The depth at which one cell is empty at rest.</param>
    /// <param name="findings">Gets a change of cell or of cause.</param>
    public static WeakCell? Next(CellDifferences cells, double emptyDepth, ref Findings findings)
    {
        var last = cells.WeakCell;
        var loss = Math.Clamp(1 - (cells.Empty(emptyDepth, emptyDepth).Depth - cells.Full().Depth) / emptyDepth, 0, 1);
        var (worst, worstCost) = (-1, 0.0);
        for (var index = 0; index < cells.Count; index++)
        {
            var cell = cells[index];
            var (atFull, atEmpty) = (Math.Max(0, cell.MedianDepthAt(0)), Math.Max(0, emptyDepth - cell.MedianDepthAt(emptyDepth)));
            var isSure = Math.Max(atFull - Sure * cell.DepthStdDevAt(atFull), atEmpty - Sure * cell.DepthStdDevAt(emptyDepth - atEmpty)) > HealthyDifference;
            var isNamed = index + 1 == last?.Number && atFull + atEmpty > HealthyDifference;
            var cost = atFull + atEmpty + (isNamed ? ClearlyWorse : 0);
            if ((isSure || isNamed) && cost > worstCost)
                (worst, worstCost) = (index, cost);
        }

        if (worst < 0 || loss < (last is null ? NamedLoss : ClearedLoss))
        {
            if (last is not null)
                findings.AddCellRecovered(last.Number);
            return null;
        }

        var weak = cells[worst];
        var lastCause = last?.Number == worst + 1 ? last.Cause : (WeakCellCause?)null;
        var cause = weak.LostShare > MainShare * loss && weak.LostShare - Sure * weak.LostShareStdDev > HealthyDifference ? WeakCellCause.LostCapacity
            : weak.LostShare + Sure * weak.LostShareStdDev < MainShare * loss ? WeakCellCause.Imbalance
            : lastCause ?? WeakCellCause.Unknown;
        if (cause == lastCause && Math.Abs(100 * loss - last!.LossPercent) < 1)
            return last;

        var next = new WeakCell { Number = worst + 1, Cause = cause, LossPercent = (int)Math.Round(100 * loss) };
        if (cause != lastCause)
            findings.AddWeakCell(next, lowBy: weak.DepthAt(emptyDepth / 2) - emptyDepth / 2, weak.LostShare);
        return next;
    }
}
