namespace GaugeActors.Simulation;

/// <summary>The alarms that a simulated BMS can be made to raise, each in its protocol's own bits.</summary>
[Flags]
internal enum SimulatedAlarms
{
    None = 0,
    TooHot = 1,

    /// <summary>JK and Pylontech have no bit for it, and report an over-current on discharge.</summary>
    ShortCircuit = 2,
}
