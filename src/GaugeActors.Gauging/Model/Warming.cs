using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Model;

/// <summary>How much a pack warmed in its last long discharge. A warm pack has less resistance, and so lasts longer.</summary>
[DataContract]
internal readonly record struct Warming
{
    // A shorter discharge, as a share of capacity, says too little; a charge this long ends one.
    private const double LeastDischarge = 0.5, LeastCharge = 0.05;

    /// <summary>Kelvin for each capacity's worth of discharge.</summary>
    [DataMember(Order = 1)]
    public double Kelvin { get; init; }

    /// <summary>Where that discharge ended. No forecast counts on more.</summary>
    [DataMember(Order = 2)]
    public double ReachedC { get; init; }

    [DataMember(Order = 3)]
    public double StartC { get; init; }

    [DataMember(Order = 4)]
    public double LatestC { get; init; }

    [DataMember(Order = 5)]
    public double Discharged { get; init; }

    [DataMember(Order = 6)]
    public double Charged { get; init; }

    public Warming Discharge(double share, double temperatureC) =>
        this with { StartC = Discharged == 0 ? temperatureC : StartC, LatestC = temperatureC, Discharged = Discharged + share, Charged = 0 };

    public Warming Charge(double share) =>
        Discharged == 0 ? this
        : Charged + share < LeastCharge ? this with { Charged = Charged + share }
        : Discharged < LeastDischarge ? new Warming { Kelvin = Kelvin, ReachedC = ReachedC }
        : new Warming { Kelvin = Math.Max(0, LatestC - StartC) / Discharged, ReachedC = LatestC };

    /// <summary>The temperature to expect after a further discharge, as a share of capacity.</summary>
    public double After(double temperatureC, double share) =>
        Math.Clamp(temperatureC + Kelvin * share, temperatureC, Math.Max(temperatureC, ReachedC));
}
