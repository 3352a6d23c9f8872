namespace GaugeActors;

/// <summary>How often each of the flowchart's tasks runs.</summary>
public sealed class TimerOptions
{
    /// <summary>Read the counters and work out the charge. The default is 60 s.</summary>
    [Interval]
    public TimeSpan Update { get; set; }

    /// <summary>Check the voltage, the temperature and the alarms. The default is 20 s.</summary>
    [Interval]
    public TimeSpan VoltageCheck { get; set; }

    /// <summary>Clear the chip's timers and refresh the pack's record. The default is 1 h.</summary>
    [Interval]
    public TimeSpan Maintenance { get; set; }

    /// <summary>Take off self-discharge. The default is 6 h.</summary>
    [Interval]
    public TimeSpan SelfDischarge { get; set; }

    /// <summary>See whether a pack has come or gone. The default is 2 s.</summary>
    [Interval]
    public TimeSpan Presence { get; set; }

    /// <summary>Sample a bay's presence pin. The default is 100 ms.</summary>
    [Interval]
    public TimeSpan Debounce { get; set; }

    /// <summary>Updates happen only when asked for, as when a log has a voltage only at its rows.</summary>
    internal bool UpdateOnRequest { get; set; }

    /// <summary>How long a charger may run on one stored reading.</summary>
    internal TimeSpan Lease => FreshFor(isAsleep: false);

    /// <summary>A pack that has missed two updates and a half is stale. One that sleeps also gets the time that its gauge takes to start.</summary>
    internal TimeSpan FreshFor(bool isAsleep) => 2.5 * Update + TimeSpan.FromSeconds(isAsleep ? 30 : 0);
}
