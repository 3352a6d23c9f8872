using System.Runtime.Serialization;

namespace GaugeActors.Time;

/// <summary>A point in time on both sides of the clock, so that intervals survive a step of the wall clock.</summary>
[DataContract]
internal readonly record struct Moment
{
    [DataMember(Order = 1)]
    public long UtcTicks { get; init; }

    /// <summary>Names the run of the station whose monotonic time this is: the wall time at which it started.</summary>
    [DataMember(Order = 2)]
    public long Run { get; init; }

    [DataMember(Order = 3)]
    public long RunTicks { get; init; }

    public DateTimeOffset Utc => new(UtcTicks, TimeSpan.Zero);

    /// <summary>Across runs only the wall clock can tell, and if that went back, nothing can.</summary>
    public TimeSpan? Since(Moment earlier) =>
        (Run == earlier.Run ? RunTicks - earlier.RunTicks : UtcTicks - earlier.UtcTicks) is var ticks and >= 0 ? new TimeSpan(ticks) : null;
}
