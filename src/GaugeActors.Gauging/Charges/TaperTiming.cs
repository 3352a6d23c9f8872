using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Charges;

/// <summary>A forecast of a charge: its time at constant current, and then in the taper.</summary>
internal readonly record struct ChargeTime(double ConstantSeconds, double TaperSeconds);

/// <summary>How long a pack's tapers take against the forecast. That depends on the charger and its cables too, which no profile knows.</summary>
[DataContract]
internal readonly record struct TaperTiming
{
    // A taper that is further from its forecast than this factor was interrupted. Each one moves what is learned this share of the way.
    private const double LargestRatio = 1.7, Gain = 0.4;

    /// <summary>The logarithm of the time taken over the time forecast; null until a taper has been timed.</summary>
    [DataMember(Order = 1)]
    public double? LogRatio { get; init; }

    /// <summary>When the taper was last forecast to begin, in the record's time.</summary>
    [DataMember(Order = 2)]
    public double BeginsAt { get; init; }

    /// <summary>How long it was to take; 0 if none is being timed.</summary>
    [DataMember(Order = 3)]
    public double ForecastSeconds { get; init; }

    public double Seconds(ChargeTime forecast, bool isInTaper) =>
        Math.Exp(LogRatio ?? 0) is var ratio && isInTaper ? ratio * (forecast.ConstantSeconds + forecast.TaperSeconds) : forecast.ConstantSeconds + ratio * forecast.TaperSeconds;

    public TaperTiming Expect(double now, ChargeTime forecast) => this with { BeginsAt = now + forecast.ConstantSeconds, ForecastSeconds = forecast.TaperSeconds };

    public TaperTiming End(double now) => Math.Log((now - BeginsAt) / ForecastSeconds) is var log && Math.Abs(log) <= Math.Log(LargestRatio)
        ? new TaperTiming { LogRatio = double.Lerp(LogRatio ?? log, log, Gain) }
        : new TaperTiming { LogRatio = LogRatio };
}
