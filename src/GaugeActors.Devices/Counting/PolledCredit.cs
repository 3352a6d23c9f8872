namespace GaugeActors.Devices.Counting;

/// <summary>The charge to credit for a reading of a pack whose current is polled.</summary>
/// <param name="ChargedAh">Measured in since the last reading.</param>
/// <param name="DischargedAh">Measured out.</param>
/// <param name="IsBroken">The polls broke off in between, as in a crash or a silence, so nothing was measured.</param>
/// <param name="OwnAh">Across such a break, how far the pack's own count moved; null if it has none.</param>
internal readonly record struct PolledCredit(double ChargedAh, double DischargedAh, bool IsBroken, double? OwnAh)
{
    public const double AhPerCount = 1e-6;

    public static PolledCredit Between(Counters? before, OwnFigures? ownBefore, Reading now, double capacityAh) =>
        (before, now.Counters) is ({ } from, { } to) && from.PollRun == to.PollRun && to.Charge >= from.Charge && to.Discharge >= from.Discharge
            ? new((to.Charge - from.Charge) * AhPerCount, (to.Discharge - from.Discharge) * AhPerCount, IsBroken: false, OwnAh: null)
            : new(0, 0, IsBroken: true, now.Own?.RemainingAh - ownBefore?.RemainingAh ?? (now.Own?.SocPercent - ownBefore?.SocPercent) / 100 * capacityAh);
}
