using GaugeActors.Stations;

namespace GaugeActors;

/// <summary>Whether a station can do its job.</summary>
/// <param name="Faults">What stops it: the journal, a bus, the heartbeat, or being cut off from its fleet.</param>
/// <param name="Warnings">What is wrong with single bays and packs.</param>
public sealed record StationHealth(IReadOnlyList<string> Faults, IReadOnlyList<string> Warnings)
{
    /// <summary>It has no faults.</summary>
    public bool IsHealthy => Faults.Count == 0;

    internal static StationHealth Of(StationContext station, Board board, string? heartbeat) => new(
        [.. station.BusStatuses.Where(bus => bus.Fault is not null).Select(bus => $"Bus {bus.Name}: {bus.Fault}").Prepend(station.Journal.Trouble).Append(heartbeat).Append(station.Fleet?.CutOff).OfType<string>()],
        [
            .. station.Journal.Damage,
            .. station.Fleet?.Warnings ?? [],
            .. board.Bays.Where(bay => (bay.Fault ?? bay.Warning) is not null).Select(bay => $"Bay {bay.Name}: {bay.Fault ?? bay.Warning}"),
            .. board.Packs.Where(pack => pack.Stale).Select(pack => $"The pack in bay {pack.Bay} is stale."),
        ]);
}
