using System.Runtime.Serialization;
using System.Security.Cryptography;
using System.Text;
using GaugeActors.Time;

namespace GaugeActors.Events;

/// <summary>One reason for which a pack waits to be released. Its id is the same throughout a fleet.</summary>
[DataContract]
internal sealed record PackHold
{
    [DataMember(Order = 1)]
    public ulong Id { get; init; }

    [DataMember(Order = 2)]
    public string Reason { get; init; } = "";

    [DataMember(Order = 3)]
    public string? By { get; init; }

    /// <summary>When it began at this station; the default if that is not known.</summary>
    [DataMember(Order = 4)]
    public Moment At { get; init; }

    public static ulong NewId() => BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong))) | 1;

    /// <summary>An id for something that was stored without one. It is never 0.</summary>
    public static ulong IdOf(FormattableString facts) => BitConverter.ToUInt64(SHA256.HashData(Encoding.UTF8.GetBytes(FormattableString.Invariant(facts)))) | 1;

    /// <summary>Release 1.0 stored no id, and its snapshots hold only the reason.</summary>
    public static PackHold Quarantine(ulong id, string reason, string? by = null, Moment at = default) =>
        new() { Id = id != 0 ? id : IdOf($"quarantine {reason}"), Reason = reason, By = by, At = at };

    public static PackHold Of(AlarmRaised raised) =>
        new() { Id = raised.HoldId != 0 ? raised.HoldId : IdOf($"alarm {(int)raised.Alarm} {raised.At.UtcTicks}"), Reason = $"Alarm: {raised.Text}", At = raised.At };
}

/// <summary>The hub told of a hold that was ordered or raised elsewhere, or of the release of any hold.</summary>
[DataContract]
internal sealed record FleetHoldChanged : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public ulong HoldId { get; init; }

    [DataMember(Order = 3)]
    public string Reason { get; init; } = "";

    [DataMember(Order = 4)]
    public bool IsReleased { get; init; }

    [DataMember(Order = 5)]
    public string? By { get; init; }

    /// <summary>Where that was done; null at the hub.</summary>
    [DataMember(Order = 6)]
    public string? Station { get; init; }

    /// <summary>Names the database of the hub that told.</summary>
    [DataMember(Order = 7)]
    public ulong HubId { get; init; }
}
