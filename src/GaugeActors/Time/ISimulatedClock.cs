namespace GaugeActors.Time;

/// <summary>A simulation's clock, whose date and timers run at different speeds.</summary>
internal interface ISimulatedClock
{
    /// <summary>The seconds by which its date moves on in one second of its timers.</summary>
    double DateSpeed { get; }

    /// <summary>That figure for any clock; 1 for a real one.</summary>
    static double DateSpeedOf(TimeProvider clock) => (clock as ISimulatedClock)?.DateSpeed ?? 1;
}
