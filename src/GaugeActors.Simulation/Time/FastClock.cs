using GaugeActors.Time;

namespace GaugeActors.Simulation;

/// <summary>Real time, sped up. Intervals and timers run fast; the wall clock keeps the true date.</summary>
/// <param name="speed">Simulated seconds in each real second.</param>
public sealed class FastClock(double speed) : TimeProvider, ISimulatedClock
{
    private readonly long _started = System.GetTimestamp();

    /// <inheritdoc />
    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    double ISimulatedClock.DateSpeed => 1 / speed;

    internal double Speed => speed;

    /// <inheritdoc />
    public override long GetTimestamp() => (long)(System.GetElapsedTime(_started).Ticks * speed);

    /// <inheritdoc />
    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        new FastTimer(System.CreateTimer(callback, state, Real(dueTime), Real(period)), this);

    // A system timer rounds down to whole milliseconds, and at zero would spin.
    private TimeSpan Real(TimeSpan time) =>
        time <= TimeSpan.Zero ? time : TimeSpan.FromMilliseconds(Math.Clamp(time.TotalMilliseconds / speed, 1, int.MaxValue));

    private sealed class FastTimer(ITimer real, FastClock clock) : ITimer
    {
        public bool Change(TimeSpan dueTime, TimeSpan period) => real.Change(clock.Real(dueTime), clock.Real(period));

        public void Dispose() => real.Dispose();

        public ValueTask DisposeAsync() => real.DisposeAsync();
    }
}
