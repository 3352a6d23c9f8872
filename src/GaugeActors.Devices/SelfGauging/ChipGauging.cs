using System.Runtime.Serialization;
using GaugeActors.Gauging;

namespace GaugeActors.Devices.SelfGauging;

/// <summary>What we keep of a chip that gauges by itself.</summary>
[DataContract]
internal sealed record ChipGauging
{
    /// <summary>Its figures. While it is settling they are its last good ones, moved by the charge counted since.</summary>
    [DataMember(Order = 1)]
    public ChipReport Report { get; init; } = new();

    /// <summary>Our model, run beside it; null if the cell has no profile.</summary>
    [DataMember(Order = 2)]
    public GaugeState? Model { get; init; }

    [DataMember(Order = 3)]
    public bool Disagrees { get; init; }

    /// <summary>What resets and gaps have added to the margin since the pack was last full or empty.</summary>
    [DataMember(Order = 4)]
    public double ExtraMarginAh { get; init; }
}
