namespace GaugeActors.Simulation;

/// <summary>The host did something that would fail on a real chip or bus, or damage it.</summary>
/// <param name="message">What it did.</param>
public sealed class SimulationException(string message) : Exception(message);

/// <summary>
/// A chip on a cell, modelled register by register. The simulated chips are written from the data sheets, and
/// share no code or constant with the drivers.
/// </summary>
public abstract class SimulatedChip
{
    private protected SimulatedChip(string name, SimulatedCell cell, double senseMilliohms)
    {
        (Name, Cell, SenseMilliohms) = (name, cell, senseMilliohms);
        cell.Flowed += Count;
    }

    /// <summary>Its name in configuration.</summary>
    public string Name { get; }

    /// <summary>The battery that it measures.</summary>
    public SimulatedCell Cell { get; }

    /// <summary>Its sense resistor.</summary>
    public double SenseMilliohms { get; }

    /// <summary>Its converter's reading over the true current. The default is 1.</summary>
    public double GainError { get; set; } = 1;

    /// <summary>The voltage that its converter sees when no current flows. The default is 0.</summary>
    public double OffsetMicrovolts { get; set; }

    /// <summary>All the charge that it has counted in, through every wrap, clear and reset.</summary>
    public double CountedChargeAh { get; private protected set; }

    /// <summary>All the charge that it has counted out.</summary>
    public double CountedDischargeAh { get; private protected set; }

    /// <summary>Makes a chip by name, with a blank memory.</summary>
    /// <param name="name">A chip name, such as <c>bq26220</c>.</param>
    /// <param name="cell">The battery that it measures.</param>
    /// <param name="serial">What makes its identity unique, if it has one.</param>
    /// <param name="senseMilliohms">Its sense resistor.</param>
    public static SimulatedChip Create(string name, SimulatedCell cell, uint serial, double senseMilliohms) =>
        SimulatedKind.Named(name).Create(cell, serial, senseMilliohms);

    /// <summary>Cuts its power for a moment.</summary>
    public void Reset()
    {
        lock (Cell)
        {
            Cell.CatchUp();
            PowerOn();
        }
    }

    private protected abstract void PowerOn();

    private protected abstract void Count(double seconds, double currentA);

    /// <summary>What its converter sees of a current, before any limit of range.</summary>
    private protected double SenseMicrovolts(double currentA) => currentA * SenseMilliohms * 1000 * GainError + OffsetMicrovolts;
}
