namespace GaugeActors;

/// <summary>What a bay is doing.</summary>
public enum BayState
{
    /// <summary>It does not know yet whether a pack is there.</summary>
    Starting,

    /// <summary>Nothing answers.</summary>
    Empty,

    /// <summary>A pack is there.</summary>
    Occupied,

    /// <summary>Its chip or bus has failed, and it will try again.</summary>
    Faulted,
}

/// <summary>One bay, as last seen.</summary>
public sealed record BayStatus
{
    /// <summary>Its name in the configuration.</summary>
    public required string Name { get; init; }

    /// <summary>The name of its bus.</summary>
    public required string Bus { get; init; }

    /// <summary>The chip that it reads.</summary>
    public required string Chip { get; init; }

    /// <summary>What it is doing.</summary>
    public BayState State { get; init; }

    /// <summary>The pack in it, while it is occupied.</summary>
    public string? PackId { get; init; }

    /// <summary>Why it is faulted.</summary>
    public string? Fault { get; init; }

    /// <summary>Why a sensor of the bay's own gives no value.</summary>
    public string? Warning { get; init; }

    /// <summary>Its charger is on, or why not; null if it has no charger of ours.</summary>
    public ChargerState? Charger { get; init; }

    /// <summary>How often it has restarted since the station started.</summary>
    public int Restarts { get; init; }

    /// <summary>Its pack takes its id from the operator.</summary>
    public bool TakesName { get; init; }
}
