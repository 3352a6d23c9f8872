using System.Runtime.Serialization;

namespace GaugeActors.Devices;

/// <summary>How far out a coarse sensor's current can be.</summary>
[DataContract]
internal sealed record CurrentDoubt
{
    [DataMember(Order = 1)]
    public double StepA { get; init; }

    /// <summary>A current under this reads as zero.</summary>
    [DataMember(Order = 2)]
    public double ThresholdA { get; init; }

    public double At(double? currentA) => Math.Abs(currentA ?? 0) <= ThresholdA ? ThresholdA : StepA / 2;
}
