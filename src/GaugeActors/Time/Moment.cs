using System.Runtime.Serialization;

namespace GaugeActors.Time;

/// <summary>A point in both wall-clock and monotonic time, so that intervals stay right when the wall clock is set.</summary>
[DataContract]
internal readonly record struct Moment
{
    [DataMember(Order = 1)]
    public long UtcTicks { get; init; }

    /// <summary>The wall time at which the station started. Only moments of the same run share a monotonic time.</summary>
    [DataMember(Order = 2)]
    public long Run { get; init; }

    [DataMember(Order = 3)]
    public long RunTicks { get; init; }

    public DateTimeOffset Utc => new(UtcTicks, TimeSpan.Zero);

    /// <summary>The time since an earlier moment. Across runs it is by the wall clock, and null if that was set back.</summary>
    public TimeSpan? Since(Moment earlier) =>
        (Run == earlier.Run ? RunTicks - earlier.RunTicks : UtcTicks - earlier.UtcTicks) is var ticks and >= 0 ? new TimeSpan(ticks) : null;
}
