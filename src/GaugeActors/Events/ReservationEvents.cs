using System.Runtime.Serialization;
using GaugeActors.Time;

namespace GaugeActors.Events;

[DataContract]
internal sealed record PackReserved : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public string Token { get; init; } = "";

    [DataMember(Order = 3)]
    public string? Holder { get; init; }

    [DataMember(Order = 4)]
    public double Seconds { get; init; }

    [DataMember(Order = 5)]
    public string? By { get; init; }

    public TimeSpan Left(Moment now) => TimeSpan.FromSeconds(Seconds) - (now.Since(At) ?? TimeSpan.Zero);
}

/// <summary>A reservation expired or was cancelled. Pulling the pack ends one too, with no event of this kind.</summary>
[DataContract]
internal sealed record ReservationEnded : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public bool WasCancelled { get; init; }

    [DataMember(Order = 3)]
    public string? By { get; init; }
}
