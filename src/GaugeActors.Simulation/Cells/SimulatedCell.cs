namespace GaugeActors.Simulation;

/// <summary>The battery behind a simulated chip. It is worked out lazily, when something looks at it.</summary>
public abstract class SimulatedCell
{
    private readonly TimeProvider _clock;
    private readonly long _createdAt;

    private protected SimulatedCell(TimeProvider clock) => (_clock, _createdAt) = (clock, clock.GetTimestamp());

    /// <summary>Raised for each stretch of steady current, with its length in seconds and the current.</summary>
    internal event Action<double, double>? Flowed;

    /// <summary>The voltage across the pack.</summary>
    public double VoltageV { get; private protected set; }

    /// <summary>The voltage of each cell in series, as a copy; empty if they are not known.</summary>
    public virtual IReadOnlyList<double> CellVoltagesV => [];

    /// <summary>The current; positive charges.</summary>
    public double CurrentA { get; private protected set; }

    /// <summary>The temperature.</summary>
    public double TemperatureC { get; private protected set; } = 25;

    /// <summary>The clock's time since the cell's making.</summary>
    internal TimeSpan Now => _clock.GetElapsedTime(_createdAt);

    /// <summary>Seconds from the cell's making to the time that it has been worked out to.</summary>
    private protected double Age { get; private set; }

    /// <summary>Brings the cell, and any chip on it, up to the clock's time.</summary>
    public void CatchUp() => CatchUp(TimeSpan.Zero);

    /// <param name="ahead">Time spent on the wire, which the clock does not see.</param>
    internal void CatchUp(TimeSpan ahead)
    {
        lock (this)
        {
            for (var until = (_clock.GetElapsedTime(_createdAt) + ahead).TotalSeconds; Age < until;)
            {
                var reached = Step(until);
                Flowed?.Invoke(reached - Age, CurrentA);
                Age = reached;
            }
        }
    }

    /// <summary>Works out one stretch of steady current, ending no later than the age given, and returns the age at its end.</summary>
    private protected abstract double Step(double until);
}
