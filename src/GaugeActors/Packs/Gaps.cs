using GaugeActors.Devices.Counting;
using GaugeActors.Gauging;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>What to assume of a time in which a pack's charge was not counted, or whose length is not known.</summary>
internal sealed class Gaps(Cell cell, Func<Moment, TimeSpan> leastUnread)
{
    // While nothing counted, at least this C-rate is assumed to have flowed, and the margin grows by at least this share.
    private const double UncountedRate = 0.5;
    private const double LeastUncountedShare = 0.005;

    // A pack's own count jumps when it corrects itself, so a move in it is believed only to this share.
    private const double OwnCountDoubtShare = 0.5;

    // Whole turns of a counter cancel in the net charge, but carry the sensor's error.
    private const double WrapMarginShare = 0.02;

    // When the wall clock went back across a restart, the counters may have run for this long.
    public static readonly TimeSpan Unknown = TimeSpan.FromDays(1);

    public static readonly Finding NothingCounted = new(FindingKind.UnknownGap, $"Nothing counted while it was away, so its charge is estimated afresh.");

    public (Sample Sample, Finding? Gap) AcrossBreak(Sample sample, double? ownAh, GaugeState gauge)
    {
        var leastAh = LeastUncountedShare * cell.CapacityAh;
        if (Math.Abs(ownAh ?? leastAh) < leastAh && gauge.Flow == Flow.Resting)
            return (sample, null);

        var uncountedAh = ownAh is null ? Uncounted(Continuity.Cleared, sample.Elapsed, gauge).UncountedAh : Math.Max(leastAh, OwnCountDoubtShare * Math.Abs(ownAh.Value));
        var gap = ownAh is null
            ? new Finding(FindingKind.UnknownGap, $"The pack went unread; up to {uncountedAh:F3} Ah may have gone uncounted.")
            : new Finding(FindingKind.UnknownGap, $"The pack went unread. By its own count {Math.Abs(ownAh.Value):F3} Ah went {(ownAh < 0 ? "out" : "in")}, which the totals lack.");
        return (sample with { ChargedAh = Math.Max(ownAh ?? 0, 0), DischargedAh = Math.Max(-ownAh ?? 0, 0), UncountedAh = uncountedAh }, gap);
    }

    // When the time between two readings is unknown, it must not be taken for a rest. It is set to what the counts needed at the last current.
    public TimeSpan Shortest(Moment at, GaugeState gauge, double movedAh)
    {
        var amps = gauge.Flow == Flow.Resting || gauge.CurrentA is null or 0 ? UncountedRate * cell.CapacityAh : Math.Abs(gauge.CurrentA.Value);
        return TimeSpan.FromHours(Math.Min(Math.Max(movedAh / amps, leastUnread(at).TotalHours), Unknown.TotalHours));
    }

    public (double UncountedAh, Finding? Finding) Uncounted(Continuity continuity, TimeSpan elapsed, GaugeState gauge)
    {
        if (continuity == Continuity.Unbroken)
            return default;

        var amps = Math.Max(Math.Abs(gauge.CurrentA ?? 0), UncountedRate * cell.CapacityAh);
        var ah = Math.Clamp(amps * elapsed.TotalHours, LeastUncountedShare * cell.CapacityAh, cell.CapacityAh);
        return continuity switch
        {
            Continuity.Reset => (ah, new Finding(FindingKind.ChipReset, $"The chip was reset; up to {ah:F3} Ah may have gone uncounted.")),
            Continuity.Cleared => (ah, new Finding(FindingKind.UnknownGap, $"The counters jumped with no reset; up to {ah:F3} Ah may have gone uncounted.")),
            _ => (WrapMarginShare * cell.CapacityAh, new Finding(FindingKind.UnknownGap, $"After {elapsed.TotalHours:F1} h unread, a counter may have wrapped.")),
        };
    }
}
