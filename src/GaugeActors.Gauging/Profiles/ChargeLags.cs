using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Profiles;

/// <summary>The recent charge rate, low-pass filtered twice. The shares and time constants are part of the profile format.</summary>
/// <param name="Fast">Over about a minute.</param>
/// <param name="Slow">Over about ten.</param>
[DataContract]
internal readonly record struct ChargeLags([property: DataMember(Order = 1)] double Fast, [property: DataMember(Order = 2)] double Slow)
{
    /// <summary>The share of a cell's polarisation that follows the current at once.</summary>
    public const double InstantShare = 1 - FastShare - SlowShare;

    private const double FastShare = 0.2, SlowShare = 0.25, FastSeconds = 60, SlowSeconds = 600;

    public static ChargeLags Steady(double rate) => new(rate, rate);

    public ChargeLags After(double seconds, double rate) =>
        new(double.Lerp(rate, Fast, Math.Exp(-seconds / FastSeconds)), double.Lerp(rate, Slow, Math.Exp(-seconds / SlowSeconds)));

    /// <summary>The steady rate that would polarise the cell as much as this history and the rate now.</summary>
    public double EffectiveRate(double rate) => InstantShare * rate + FastShare * Fast + SlowShare * Slow;
}
