namespace GaugeActors;

/// <summary>A bay's charger is on, or why it is not.</summary>
public enum ChargerState
{
    /// <summary>No pack is known to be there.</summary>
    NoPack,

    /// <summary>It may run.</summary>
    On,

    /// <summary>The pack has not had its unloaded reading yet.</summary>
    AwaitingReading,

    /// <summary>The pack's figures are old.</summary>
    Stale,

    /// <summary>The pack's temperature is not known.</summary>
    NoTemperature,

    /// <summary>The pack is too cold.</summary>
    TooCold,

    /// <summary>The pack is too hot.</summary>
    TooHot,

    /// <summary>The pack is full.</summary>
    Full,

    /// <summary>The pack is quarantined.</summary>
    Quarantined,

    /// <summary>It waits its turn in the station's power budget.</summary>
    PowerBudget,

    /// <summary>The adapter is not plugged in.</summary>
    NoAdapter,

    /// <summary>The station is stopping.</summary>
    ShuttingDown,

    /// <summary>The pack has an alarm now, or a reading that is being checked for one.</summary>
    Alarm,

    /// <summary>The pack may have been damaged, or its sensor is wired backwards. It waits for an operator.</summary>
    Flagged,

    /// <summary>The pack asks for no charge, or has opened its charge switch.</summary>
    PackRefuses,

    /// <summary>A cell is above its full voltage.</summary>
    CellHigh,

    /// <summary>The pack has reached <see cref="ChargingOptions.TargetPercent"/>.</summary>
    AtTarget,

    /// <summary>The charger did not take its set-points.</summary>
    ChargerFault,
}
