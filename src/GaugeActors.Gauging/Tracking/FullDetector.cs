using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Tracking;

/// <summary>Detects the end of a charge, from the taper current or the charger's signal. The counted charge is never used.</summary>
[DataContract]
internal readonly record struct FullDetector
{
    // A charger that stops by itself below this multiple of the taper current has finished too.
    private const double NearTaper = 2;

    // Under this share of the taper current, the charger is off.
    private const double Stopped = 0.25;

    [DataMember(Order = 1)]
    public bool Reached { get; init; }

    [DataMember(Order = 2)]
    public double TaperSeconds { get; init; }

    [DataMember(Order = 3)]
    public double NearTaperSeconds { get; init; }

    [DataMember(Order = 4)]
    public double DrawnSinceAh { get; init; }

    public FullDetector Update(in Sample sample, double? currentA, Cell cell, GaugeSettings settings)
    {
        if (sample.ChargerSaysFull)
            return new FullDetector { Reached = true };
        if (Reached)
            return Draw(sample.UncountedAh - sample.NetAh, cell, settings);
        if (sample.VoltageV is not { } voltage || currentA is not { } current)
            return default;

        var hold = settings.FullHold.TotalSeconds;
        var shortfall = cell.FullVoltage - voltage / cell.Series;
        var tapers = current / cell.TaperCurrentA;
        if (tapers < Stopped)
        {
            var finished = NearTaperSeconds > 0 && NearTaperSeconds >= hold && shortfall <= 2 * settings.FullWindowV;
            return new FullDetector { Reached = finished && tapers > -Stopped };
        }

        if (shortfall > settings.FullWindowV || tapers > NearTaper)
            return default;

        // An interval in which a strong charge was cut short also averages low, so one interval is never enough.
        var held = Math.Min(sample.Seconds, hold / 2);
        var taperSeconds = tapers <= 1 ? TaperSeconds + held : 0;
        return tapers <= 1 && taperSeconds >= hold
            ? new FullDetector { Reached = true }
            : new FullDetector { TaperSeconds = taperSeconds, NearTaperSeconds = NearTaperSeconds + held };
    }

    public FullDetector Draw(double ah, Cell cell, GaugeSettings settings)
    {
        if (!Reached)
            return this;

        var drawn = Math.Max(0, DrawnSinceAh + ah);
        return drawn < cell.PercentAh(settings.ReversalPercent) ? this with { DrawnSinceAh = drawn } : default;
    }
}
