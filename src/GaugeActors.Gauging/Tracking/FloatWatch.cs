using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Tracking;

/// <summary>
/// Finds a pack full on a charger whose current never settles into a taper: it hovers round zero, reads as zero, pulses, or is shared with a load.
/// It judges means over minutes. It exists only while the pack is near the full voltage.
/// </summary>
[DataContract]
internal sealed record FloatWatch
{
    // Pulses further apart than this are separate charges.
    private const double LongestPulsedSeconds = 1800;

    // A cell that has finished its taper rests about this far under the charger's voltage.
    private const double HeldWithinV = 0.01;

    // A load that shares the charger moves less than this many taper currents out of the pack and back, on average.
    private const double BothWaysTapers = 2;

    // A charge whose current is down to this many taper currents is being held at its charger's voltage.
    private const double LateTapers = 3;

    // An LFP cell that is not full soon falls under this voltage, once its current is small.
    private const double LfpFullAboveV = 3.5;

    /// <summary>The time since the voltage reached the window, or the current was last too high.</summary>
    [DataMember(Order = 1)]
    public FloatSpan? Held { get; init; }

    /// <summary>Whole periods of a pulsed charge: it begins as a pulse does.</summary>
    [DataMember(Order = 2)]
    public FloatSpan? Pulsed { get; init; }

    [DataMember(Order = 3)]
    public bool WasCharging { get; init; }

    /// <summary>How far under the full voltage the charge last levelled off.</summary>
    [DataMember(Order = 4)]
    public double ChargerShortfallV { get; init; }

    /// <summary>For how long it was seen to charge without rising further.</summary>
    [DataMember(Order = 5)]
    public double ChargingSeconds { get; init; }

    /// <summary>The voltage has been seen at the charger's during these pulses.</summary>
    [DataMember(Order = 6)]
    public bool HasPeaked { get; init; }

    /// <param name="watch">The watch so far.</param>
    /// <param name="sample">The new measurements.</param>
    /// <param name="currentA">The current now.</param>
    /// <param name="shortfallV">How far a cell is under the full voltage.</param>
    /// <param name="cell">The pack's design.</param>
    /// <param name="settings">The window under the full voltage.</param>
    public static (FloatWatch? Watch, bool IsFull) Update(FloatWatch? watch, in Sample sample, double currentA, double shortfallV, Cell cell, GaugeSettings settings)
    {
        var isInWindow = shortfallV <= settings.FullWindowV;
        if (sample.UncountedAh > 0 || (watch is null && !isInWindow))
            return (null, false);

        var offA = Assumed.ChargerOffShare * cell.TaperCurrentA;
        var next = (watch ?? new()).WithCharger(sample, currentA / cell.TaperCurrentA, shortfallV, settings);
        var isHeld = shortfallV <= next.AllowedShortfallV(cell, settings);
        var (held, pulsed) = (watch?.Held?.Add(sample, isHeld), watch?.Pulsed?.Add(sample, isInWindow));

        // Pulses that never lift the pack to the charger's voltage are a charge that keeps being paused.
        var hasPeaked = pulsed is not null && (isHeld || watch!.HasPeaked);

        // Between slow polls, a pulse shows only in the count.
        var pulseBegins = watch?.WasCharging == false && (next.WasCharging || sample.LeastMeanA >= offA);
        if ((isHeld && held?.ShowsFull(cell) == true && !MayBeBraking(sample, cell)) || (pulseBegins && hasPeaked && pulsed is { NetAh: > 0 } && pulsed.ShowsFull(cell)))
            return (null, true);

        if (held is null || !held.HasLowCurrent(cell) || held.Seconds >= 2 * FloatSpan.ShortestSeconds)
            held = isInWindow ? new() : null;

        // Pulses with a discharge between them are a drive's braking, and a charger that we switch does not pulse.
        if (sample.ChargerIsOff || currentA < -offA || MayBeBraking(sample, cell) || shortfallV > 2 * settings.FullWindowV || pulsed?.Seconds > LongestPulsedSeconds)
            pulsed = null;
        else if (pulseBegins && pulsed is not { Seconds: < FloatSpan.ShortestSeconds })
            pulsed = new();
        return (held is null && pulsed is null ? null : next with { Held = held, Pulsed = pulsed, HasPeaked = pulsed is not null && (hasPeaked || isHeld) }, false);
    }

    // A slow poll may keep reading the voltage at a drive's peaks. Much charge has then gone both ways, or none has gone in for all the current.
    private static bool MayBeBraking(in Sample sample, Cell cell) => sample.CurrentA is { } amps
        ? amps > cell.TaperCurrentA && sample.NetAh + sample.ResolutionAh <= 0
        : 3600 * (Math.Min(sample.ChargedAh, sample.DischargedAh) - sample.ResolutionAh) > BothWaysTapers * cell.TaperCurrentA * sample.Seconds;

    private FloatWatch WithCharger(in Sample sample, double tapers, double shortfallV, GaugeSettings settings)
    {
        var isCharging = tapers >= Assumed.ChargerOffShare;
        if (sample.ChargerIsOff)
            return new() { WasCharging = isCharging };

        // Only an unbroken taper at one voltage shows that the charger is set there.
        var hasSagged = shortfallV > settings.FullWindowV || (ChargingSeconds > 0 && shortfallV > ChargerShortfallV + HeldWithinV);
        if (!isCharging || hasSagged || tapers > LateTapers)
            return this with { WasCharging = isCharging, ChargingSeconds = ChargingSeconds >= settings.FullHold.TotalSeconds ? ChargingSeconds : 0 };

        // The voltage of one sample may have been read after the charge was cut, so one is never enough.
        var seconds = Math.Min(sample.Seconds, settings.FullHold.TotalSeconds / 2);
        return ChargingSeconds > 0 && shortfallV > ChargerShortfallV - HeldWithinV / 2
            ? this with { WasCharging = true, ChargingSeconds = ChargingSeconds + seconds }
            : new() { WasCharging = true, ChargerShortfallV = Math.Max(0, shortfallV), ChargingSeconds = seconds };
    }

    // A pack that rests low in the window is not full. One whose voltage did not sag when its current fell is being held there by a charger that is set low.
    private double AllowedShortfallV(Cell cell, GaugeSettings settings)
    {
        var byCharger = HeldWithinV + (ChargingSeconds >= settings.FullHold.TotalSeconds ? ChargerShortfallV : 0);
        return Math.Min(settings.FullWindowV, Math.Max(byCharger, cell.Family == Chemistry.Lfp ? cell.FullVoltage - LfpFullAboveV : 0));
    }
}
