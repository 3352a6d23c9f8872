using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Tracking;

/// <summary>Detects the end of a charge, from the taper current, a float at the full voltage, or the charger's signal. The state of charge is never used.</summary>
[DataContract]
internal readonly record struct FullDetector
{
    // A charger that stops by itself below this multiple of the taper current has finished too.
    private const double NearTaper = 2;

    [DataMember(Order = 1)]
    public bool Reached { get; init; }

    [DataMember(Order = 2)]
    public double TaperSeconds { get; init; }

    [DataMember(Order = 3)]
    public double NearTaperSeconds { get; init; }

    [DataMember(Order = 4)]
    public double DrawnSinceAh { get; init; }

    [DataMember(Order = 5)]
    public FloatWatch? Float { get; init; }

    /// <summary>It stopped being full by self-discharge, and has only rested since. Its voltage alone does not make it full again.</summary>
    [DataMember(Order = 6)]
    public bool IsShelved { get; init; }

    public FullDetector Update(in Sample sample, double? currentA, Cell cell, GaugeSettings settings)
    {
        if (sample.ChargerSaysFull)
            return new FullDetector { Reached = true };
        if (Reached)
            return Draw(sample.UncountedAh - sample.NetAh, cell, settings);
        if (sample.VoltageV is not { } voltage || currentA is not { } current)
            return default;

        var shortfall = cell.FullVoltage - voltage / cell.Series;
        if (IsShelved && shortfall <= settings.FullWindowV && Math.Abs(current) < Assumed.ChargerOffShare * cell.TaperCurrentA)
            return this;

        var tapered = Taper(sample, current, shortfall, cell, settings);
        var (watch, isFloating) = FloatWatch.Update(Float, sample, current, shortfall, cell, settings);
        return tapered.Reached || isFloating ? new FullDetector { Reached = true } : tapered with { Float = watch };
    }

    public FullDetector SelfDischarge(double ah, Cell cell, GaugeSettings settings) =>
        Draw(ah, cell, settings) is var next && Reached && !next.Reached ? next with { IsShelved = true } : next;

    private FullDetector Draw(double ah, Cell cell, GaugeSettings settings)
    {
        if (!Reached)
            return this;

        var drawn = Math.Max(0, DrawnSinceAh + ah);
        return drawn < cell.PercentAh(settings.ReversalPercent) ? this with { DrawnSinceAh = drawn } : default;
    }

    private FullDetector Taper(in Sample sample, double current, double shortfall, Cell cell, GaugeSettings settings)
    {
        var hold = settings.FullHold.TotalSeconds;
        var tapers = current / cell.TaperCurrentA;
        if (tapers < Assumed.ChargerOffShare)
        {
            var finished = NearTaperSeconds > 0 && NearTaperSeconds >= hold && shortfall <= 2 * settings.FullWindowV;
            return new FullDetector { Reached = finished && tapers > -Assumed.ChargerOffShare };
        }

        // Slow polls may keep falling between the pulses of a strong charge, which the count still shows.
        if (shortfall > settings.FullWindowV || Math.Max(tapers, sample.LeastMeanA / cell.TaperCurrentA) > NearTaper)
            return default;

        // An interval in which a strong charge was cut short also averages low, so one interval is never enough.
        var held = Math.Min(sample.Seconds, hold / 2);
        var taperSeconds = tapers <= 1 ? TaperSeconds + held : 0;
        return tapers <= 1 && taperSeconds >= hold
            ? new FullDetector { Reached = true }
            : new FullDetector { TaperSeconds = taperSeconds, NearTaperSeconds = NearTaperSeconds + held };
    }
}
