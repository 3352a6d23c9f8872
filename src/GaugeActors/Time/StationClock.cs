namespace GaugeActors.Time;

/// <summary>The clock of one run of a station. It stamps events, and lines the packs' updates up with each other.</summary>
internal sealed class StationClock(TimeProvider time)
{
    private readonly long _run = time.GetUtcNow().UtcTicks;
    private readonly long _started = time.GetTimestamp();

    public TimeProvider Time => time;

    /// <inheritdoc cref="ISimulatedClock.DateSpeed"/>
    public double DateSpeed => ISimulatedClock.DateSpeedOf(time);

    public Moment Now => new() { UtcTicks = time.GetUtcNow().UtcTicks, Run = _run, RunTicks = time.GetElapsedTime(_started).Ticks };

    /// <summary>The time until the next whole multiple of a period since the start.</summary>
    public TimeSpan UntilNext(TimeSpan period) => new(period.Ticks - time.GetElapsedTime(_started).Ticks % period.Ticks);
}
