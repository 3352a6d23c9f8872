using static System.FormattableString;

namespace GaugeActors.Devices.Safety;

/// <summary>An alarm, with its cause in plain words.</summary>
/// <param name="Alarm">Its kind.</param>
/// <param name="Text">A sentence with the numbers.</param>
/// <param name="IsLasting">It may have damaged the pack, so once it is confirmed it stays until an operator releases it.</param>
internal sealed record AlarmCause(Alarm Alarm, string Text, bool IsLasting)
{
    /// <summary>The pack raised it. Drivers confirm what they read, so it is shown at once.</summary>
    public bool IsPacksOwn { get; init; }

    /// <summary>A pack that has cut its load off because it is flat needs a charge. Our own limit says when it is too deep for one.</summary>
    public bool StopsCharge => !(IsPacksOwn && Alarm == Alarm.UnderVoltage);
}

/// <summary>The alarms that one reading shows by itself.</summary>
internal static class LimitChecks
{
    // A charger's own tolerance, as a factor and as a C-rate.
    private const double SetPointFactor = 1.2, SetPointRate = 0.05;

    // An imbalance ends at this share of its limit, so that it can't flicker.
    private const double SpreadHysteresis = 0.8;

    /// <param name="pack">The reading.</param>
    /// <param name="limits">Its limits.</param>
    /// <param name="setPointA">The current that its charger is set to, if it has had time to follow that.</param>
    /// <param name="wasImbalanced">The last reading showed an imbalance.</param>
    public static IEnumerable<AlarmCause> Of(Vitals pack, SafetyLimits limits, double? setPointA, bool wasImbalanced)
    {
        if (pack.Highest?.Volts > limits.MaxVoltage)
            yield return new(Alarm.OverVoltage, Invariant($"{pack.Highest}; the limit is {limits.MaxVoltage:F2} V."), IsLasting: true);
        if (pack.Lowest?.Volts < limits.MinVoltage)
            yield return new(Alarm.UnderVoltage, Invariant($"{pack.Lowest}; under {limits.MinVoltage:F2} V it is too deep to charge."), IsLasting: true);

        // What lasts of an overheat is the pack's flag for heat.
        if (pack.HottestC >= limits.HeatC)
            yield return new(Alarm.OverTemperature, Invariant($"It is at {pack.HottestC:F0} °C; it overheats at {limits.HeatC:0.#} °C."), IsLasting: false);

        var amps = pack.Reading.CurrentA;
        if (OverCurrent(amps, limits) is { } overCurrent)
            yield return overCurrent;
        else if (amps > SetPointFactor * setPointA + SetPointRate * limits.Cell.CapacityAh)
            yield return new(Alarm.OverCurrent, Invariant($"Its charger delivers {amps:F2} A, but is set to {setPointA:F2} A."), IsLasting: true);

        if (pack is { Lowest: { } low, Highest: { } high } && high.Volts > limits.SpreadCountsAboveV
            && high.Volts - low.Volts > limits.MaxSpreadV * (wasImbalanced ? SpreadHysteresis : 1))
        {
            var text = Invariant($"{low} and cell {high.Number} at {high.Volts:F2} V; the limit is {limits.MaxSpreadV:F2} V apart.");
            yield return new(Alarm.CellImbalance, text, IsLasting: false);
        }

        // A pack's protection opens at its voltage and current limits in ordinary use, so those alarms end with their cause.
        foreach (var alarm in pack.Reading.Alarms ?? [])
        {
            var isLasting = alarm is Alarm.OverTemperature or Alarm.ShortCircuit or Alarm.Overcharge;
            yield return new(alarm, $"The pack reports {InWords(alarm)}.", isLasting) { IsPacksOwn = true };
        }
    }

    public static AlarmCause? OverCurrent(double? amps, SafetyLimits limits) =>
        amps > limits.MaxChargeA ? new(Alarm.OverCurrent, Invariant($"It is charged at {amps:F2} A; the limit is {limits.MaxChargeA:0.##} A."), IsLasting: true)
        : -amps > limits.MaxDischargeA ? new(Alarm.OverCurrent, Invariant($"It is discharged at {-amps:F1} A; the limit is {limits.MaxDischargeA:0.##} A."), IsLasting: true)
        : null;

    private static string InWords(Alarm alarm) => alarm switch
    {
        Alarm.OverVoltage => "an over-voltage",
        Alarm.UnderVoltage => "an under-voltage",
        Alarm.OverTemperature => "that it is too hot",
        Alarm.UnderTemperature => "that it is too cold",
        Alarm.OverCurrent => "an over-current",
        Alarm.ShortCircuit => "a short circuit",
        Alarm.CellImbalance => "that its cells are out of balance",
        Alarm.ChargeTimeout => "that its charge has run too long",
        Alarm.Overcharge => "that it is overcharged",
        Alarm.TemperatureRise => "that it is heating up fast",
        _ => "a fault",
    };
}
