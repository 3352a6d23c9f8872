namespace GaugeActors.Gauging.Counting;

/// <summary>How far a capacity may be out, 95 % of the time, where no model says.</summary>
internal static class CapacityMargin
{
    // All are shares of the design capacity. A pack of unknown age is anywhere between new and worn out, at 70 %.
    private const double UnlearnedShare = 0.3, WidestShare = 0.5;

    // Cells wear, so one seldom holds more than this above its label.
    private const double AboveLabelShare = 0.1;

    // For a capacity that a chip or another host learned, nobody knows when; and for one discharge that we measured.
    private const double ReportedShare = 0.1, MeasuredShare = 0.03;

    // A hard-worked cell loses a fifth in a hundred cycles, and a pack that is away may be cycled daily.
    private const double SharePerCycle = 0.002;

    /// <summary>For a capacity that we did not measure. One that equals the label is taken to be the label.</summary>
    public static double OfUnmeasured(double capacityAh, double designAh) => designAh * (IsLabel(capacityAh, designAh) ? UnlearnedShare : ReportedShare);

    /// <summary>For a capacity that was learned from a discharge, and may have been held short of what that showed.</summary>
    public static double OfMeasured(double learnedAh, double measuredAh, double designAh) => MeasuredShare * designAh + Math.Abs(learnedAh - measuredAh);

    /// <summary>How far the capacity's margin may move a state of charge, as a share. It grows with the charge counted since the state of charge was last known.</summary>
    /// <param name="count">The count, with a known level.</param>
    /// <param name="marginAh">The capacity's margin.</param>
    /// <param name="designAh">The design capacity.</param>
    public static double OfStateOfCharge(CountState count, double marginAh, double designAh)
    {
        var (capacityAh, share) = (count.CapacityAh, (count.RemainingAh ?? 0) / count.CapacityAh);
        var from = 1 - count.LevelDepthAh / capacityAh;
        var aboveAh = IsLabel(capacityAh, designAh) ? Math.Min(marginAh, AboveLabelShare * designAh) : marginAh;
        double ErrorIf(double trueAh) => Math.Abs(Math.Clamp(from + (share - from) * capacityAh / trueAh, 0, 1) - share);
        return Math.Max(ErrorIf(Math.Max(capacityAh - marginAh, MeasuredShare * designAh)), ErrorIf(capacityAh + aboveAh));
    }

    public static double AfterCycles(double marginAh, double cycles, double designAh) =>
        Math.Max(marginAh, Math.Min(marginAh + SharePerCycle * cycles * designAh, WidestShare * designAh));

    public static double AfterAbsence(double marginAh, TimeSpan away, double designAh) => AfterCycles(marginAh, away.TotalDays, designAh);

    /// <summary>A pack's memory or chip rounds the design capacity to its own units.</summary>
    public static bool IsLabel(double capacityAh, double designAh) => Math.Abs(capacityAh / designAh - 1) < 0.002;
}
