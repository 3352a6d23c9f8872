using System.Runtime.Serialization;
using GaugeActors.Time;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Uplink.Reading;

/// <summary>The hub's clock against the monotonic time of each run of the station that has heard it.</summary>
[DataContract]
internal sealed record HubTime
{
    private const int MostMarks = 1000;

    // A monotonic clock drifts, and a long run gets a new mark when it is this far out, beyond what the answer's delay explains.
    private const long DriftMs = 2000;

    [DataMember(Order = 1)]
    public ClockMark[] Marks { get; init; } = [];

    public bool Knows(Moment at) => Array.Exists(Marks, mark => mark.Run == at.Run);

    /// <summary>In Unix milliseconds: by the hub's clock if its run is known, and otherwise by the station's wall clock.</summary>
    public long Of(Moment at) => Math.Clamp(
        Marks.Where(mark => mark.Run == at.Run).MinBy(mark => Math.Abs(mark.RunTicks - at.RunTicks)) is { } near
            ? near.HubMs + (at.RunTicks - near.RunTicks) / TimeSpan.TicksPerMillisecond
            : at.Utc.ToUnixTimeMilliseconds(),
        0,
        UplinkWire.LatestMs);

    /// <summary>Takes in an answer; returns the same instance if that shows nothing new.</summary>
    public HubTime With(Moment asked, Moment answered, long hubMs) =>
        Knows(answered) && hubMs >= Of(asked) - DriftMs && hubMs <= Of(answered) + DriftMs
            ? this
            : new() { Marks = [.. Marks.TakeLast(MostMarks - 1), new ClockMark { Run = answered.Run, RunTicks = answered.RunTicks, HubMs = hubMs }] };
}

[DataContract]
internal sealed record ClockMark
{
    [DataMember(Order = 1)]
    public long Run { get; init; }

    [DataMember(Order = 2)]
    public long RunTicks { get; init; }

    [DataMember(Order = 3)]
    public long HubMs { get; init; }
}
