using GaugeActors.Events;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>The truth about two packs with one id, and the checks on how the station shows them.</summary>
internal sealed class Twins(SimulatedChip first, SimulatedChip second, Slot[] slots, VirtualClock clock, Diary diary)
{
    private bool _wasReleased;
    private TimeSpan _foundAt;

    public SimulatedChip[] Packs { get; } = [first, second];

    /// <summary>The id that they share, once either has been read.</summary>
    public string? Id { get; set; }

    /// <summary>The journal holds that there are two, and no release since.</summary>
    public bool AreKnown { get; private set; }

    public Slot[] Slots => [.. slots.Where(slot => Packs.Contains(slot.Pack))];

    public void Stored(string id, IPackEvent happened)
    {
        if (happened is DuplicateIdFound)
        {
            diary.Count("event: twins found");
            (AreKnown, _wasReleased, _foundAt) = (true, false, clock.Elapsed);
        }
        else if (happened is PackReleased && id == Id)
        {
            (AreKnown, _wasReleased) = (false, _wasReleased || AreKnown);
        }
    }

    public void Published(PackStatus pack)
    {
        if (AreKnown && clock.Elapsed > _foundAt && pack.Bay is not null && pack.MeasuredAt == clock.GetUtcNow() && pack.Id.Split('@')[0] == Id)
            diary.Check("twins: a known twin is flagged, and never ready", pack.Flags.Contains(PullReason.DuplicateId) && !pack.IsReady, () => $"{pack.Id} in {pack.Bay}");
    }

    /// <summary>For a station that has had time to find both. The operator's release frees only the first.</summary>
    public void CheckBothAreFlagged(IReadOnlyList<PackStatus> packs)
    {
        var shown = packs.Where(pack => Slots.Any(slot => slot.Name == pack.Bay) && !pack.Stale).ToList();
        diary.Check(
            "twins: both are gauged apart, and flagged",
            shown.DistinctBy(pack => pack.Id).Count() == 2 && shown.TrueForAll(pack => pack.Flags.Contains(PullReason.DuplicateId) || (_wasReleased && pack.Id == Id)),
            () => $"{Slots[0].Name} and {Slots[1].Name} show {string.Join(" and ", shown.Select(pack => $"{pack.Id} [{string.Join(' ', pack.Flags)}]"))}");
    }
}
