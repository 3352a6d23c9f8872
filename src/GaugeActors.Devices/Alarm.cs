namespace GaugeActors.Devices;

/// <summary>Something that is wrong with a pack, by its own report or by our limits. The numbers are stored.</summary>
public enum Alarm
{
    /// <summary>A cell's voltage is too high.</summary>
    OverVoltage = 0,

    /// <summary>A cell's voltage is too low.</summary>
    UnderVoltage = 1,

    /// <summary>It is too hot.</summary>
    OverTemperature = 2,

    /// <summary>It is too cold.</summary>
    UnderTemperature = 3,

    /// <summary>Too much current flows, in or out.</summary>
    OverCurrent = 4,

    /// <summary>It has seen a short circuit.</summary>
    ShortCircuit = 5,

    /// <summary>Its cells' voltages are too far apart.</summary>
    CellImbalance = 6,

    /// <summary>A charge has run for too long.</summary>
    ChargeTimeout = 7,

    /// <summary>It reports a fault that has no other name here, or refuses charge though it is not full.</summary>
    PackFault = 8,

    /// <summary>It has taken more charge than it can hold.</summary>
    Overcharge = 9,

    /// <summary>Its temperature is rising fast.</summary>
    TemperatureRise = 10,
}
