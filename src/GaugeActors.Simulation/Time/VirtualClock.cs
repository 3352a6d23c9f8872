namespace GaugeActors.Simulation;

/// <summary>A clock that moves only when a <see cref="VirtualStation"/> runs, or when told to.</summary>
/// <param name="start">The wall time at which it begins.</param>
public sealed class VirtualClock(DateTimeOffset start) : TimeProvider
{
    private readonly Lock _lock = new();

    // Timers due together fire in the order that they were set, which makes a run repeatable.
    private readonly PriorityQueue<(VirtualTimer Timer, long Setting), (long Due, long Setting)> _timers = new();
    private long _now, _settings;

    /// <summary>Makes a clock that begins at the start of 2025.</summary>
    public VirtualClock()
        : this(new DateTimeOffset(2025, 1, 1, 0, 0, 0, TimeSpan.Zero))
    {
    }

    /// <summary>Monotonic time since the clock began.</summary>
    public TimeSpan Elapsed => new(_now);

    /// <inheritdoc />
    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    /// <inheritdoc />
    public override long GetTimestamp() => _now;

    /// <inheritdoc />
    public override DateTimeOffset GetUtcNow() => start + Elapsed;

    /// <summary>Steps the wall clock alone, as setting a computer's time does.</summary>
    public void StepWallClock(TimeSpan step) => start += step;

    /// <summary>Moves time on, firing the timers that fall due.</summary>
    public void Advance(TimeSpan time)
    {
        var until = Elapsed + time;
        while (FireNextTimer(until))
        {
        }
    }

    /// <inheritdoc />
    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new VirtualTimer(this, () => callback(state));
        timer.Change(dueTime, period);
        return timer;
    }

    /// <summary>Moves to the next timers and fires them; or, if none is due by then, moves to <paramref name="until"/> and returns false.</summary>
    internal bool FireNextTimers(TimeSpan until)
    {
        if (!FireNextTimer(until))
            return false;
        Advance(TimeSpan.Zero);
        return true;
    }

    private bool FireNextTimer(TimeSpan until)
    {
        VirtualTimer? due = null;
        lock (_lock)
        {
            while (due is null && _timers.TryPeek(out var next, out var when) && when.Due <= until.Ticks)
            {
                _timers.Dequeue();
                if (next.Timer.Setting == next.Setting)
                    (due, _now) = (next.Timer, when.Due);
            }

            if (due is null)
                _now = Math.Max(_now, until.Ticks);
        }

        due?.Fire();
        return due is not null;
    }

    private sealed class VirtualTimer(VirtualClock clock, Action callback) : ITimer
    {
        private TimeSpan _period;

        public long Setting { get; private set; }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            lock (clock._lock)
            {
                (Setting, _period) = (++clock._settings, period);
                if (dueTime >= TimeSpan.Zero)
                    clock._timers.Enqueue((this, Setting), (clock._now + dueTime.Ticks, Setting));
            }

            return true;
        }

        public void Fire()
        {
            if (_period > TimeSpan.Zero)
                Change(_period, _period);

            // A test framework's context would take what waits on this timer off to another thread.
            var context = SynchronizationContext.Current;
            SynchronizationContext.SetSynchronizationContext(null);
            try
            {
                callback();
            }
            finally
            {
                SynchronizationContext.SetSynchronizationContext(context);
            }
        }

        public void Dispose() => Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
