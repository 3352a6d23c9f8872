namespace GaugeActors;

/// <summary>Whether a station can do its job.</summary>
/// <param name="Faults">What stops it: the journal, a bus, the heartbeat, or being cut off from its fleet.</param>
/// <param name="Warnings">What is wrong with single bays and packs.</param>
public sealed record StationHealth(IReadOnlyList<string> Faults, IReadOnlyList<string> Warnings)
{
    /// <summary>It has no faults.</summary>
    public bool IsHealthy => Faults.Count == 0;
}
