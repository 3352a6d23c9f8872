namespace GaugeActors.Time;

/// <summary>A clock whose wall time never steps, for a library that takes its intervals from wall time.</summary>
internal sealed class SteadyClock(TimeProvider clock) : TimeProvider
{
    private readonly (DateTimeOffset Utc, long Timestamp) _start = (clock.GetUtcNow(), clock.GetTimestamp());

    public override long TimestampFrequency => clock.TimestampFrequency;

    public override long GetTimestamp() => clock.GetTimestamp();

    public override DateTimeOffset GetUtcNow() => _start.Utc + clock.GetElapsedTime(_start.Timestamp);

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) => clock.CreateTimer(callback, state, dueTime, period);
}
