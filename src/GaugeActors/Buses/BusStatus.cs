namespace GaugeActors;

/// <summary>One bus's health. The counts are since the station started.</summary>
public sealed record BusStatus
{
    /// <summary>Its name in the configuration.</summary>
    public required string Name { get; init; }

    /// <summary>What kind it is.</summary>
    public required BusKind Kind { get; init; }

    /// <summary>Transactions run.</summary>
    public long Transactions { get; init; }

    /// <summary>Tries that went wrong.</summary>
    public long Glitches { get; init; }

    /// <summary>Transactions that failed for good.</summary>
    public long Failures { get; init; }

    /// <summary>Why its port is broken or stuck; null while it works.</summary>
    public string? Fault { get; init; }
}
