using GaugeActors.Devices.Counting;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Ledger;

/// <summary>What a pack's chip counted between the end of one stay and the start of the next.</summary>
/// <param name="ChargedAh">Charge in.</param>
/// <param name="DischargedAh">Charge out.</param>
/// <param name="IsComplete">The counters account for all of that time.</param>
internal readonly record struct Gap(double ChargedAh, double DischargedAh, bool IsComplete)
{
    // If either time is in doubt, the counters may have run for this long.
    private static readonly TimeSpan Unknown = TimeSpan.FromDays(365), ClockSlack = TimeSpan.FromSeconds(30);

    public static Gap Between(StayReport? before, StayReport stay)
    {
        if (before?.Counters is not { } from || stay.Counters is not { Scale: { } scale } to || from.Scale?.Bits != scale.Bits || PackLedger.Overlap(before, stay))
            return default;

        var isTimed = before.IsTimeSure && stay.IsTimeSure;
        var elapsed = isTimed ? TimeSpan.FromMilliseconds(Math.Max(0, stay.StartedAtMs - before.EndedAtMs)) + ClockSlack : Unknown;
        var capacityAh = stay.Figures?.DesignCapacityAh ?? scale.AhPerCount * (1L << scale.Bits);
        var credit = Credit.Between(from.Last, to.First, scale, elapsed, capacityAh, from.MayBeCleared, mayBeLonger: true);
        var (charge, discharge) = to.IsReversed ? (credit.Discharge, credit.Charge) : (credit.Charge, credit.Discharge);
        return new Gap(charge * scale.AhPerCount, discharge * scale.AhPerCount, credit.Continuity is Continuity.Unbroken or Continuity.MayHaveWrapped);
    }
}
