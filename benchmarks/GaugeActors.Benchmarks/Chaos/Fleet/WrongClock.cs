namespace GaugeActors.Benchmarks.Chaos.Fleet;

/// <summary>One station's clock. Its monotonic time is true, and its wall time is off.</summary>
internal sealed class WrongClock(TimeProvider truth) : TimeProvider
{
    public TimeSpan Error { get; set; }

    public override long TimestampFrequency => truth.TimestampFrequency;

    public override long GetTimestamp() => truth.GetTimestamp();

    public override DateTimeOffset GetUtcNow() => truth.GetUtcNow() + Error;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) => truth.CreateTimer(callback, state, dueTime, period);
}
