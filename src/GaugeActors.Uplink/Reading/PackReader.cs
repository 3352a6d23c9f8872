using GaugeActors.Events;
using GaugeActors.History;
using GaugeActors.Packs;
using GaugeActors.Time;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Uplink.Reading;

/// <summary>What the hub lacks of one pack.</summary>
/// <param name="PackId">Its id at the station.</param>
/// <param name="Offset">What to store once the hub has all this.</param>
internal sealed record PackNews(string PackId, PackOffset Offset)
{
    public List<StayReport> Stays { get; } = [];

    public List<Hold> Holds { get; } = [];

    /// <summary>The events that were read for it.</summary>
    public int Events { get; init; }

    /// <summary>Not all its events were read.</summary>
    public bool HasMore { get; init; }

    /// <summary>It has begun a visit that another station's learning may help.</summary>
    public bool HasArrived { get; init; }
}

/// <summary>Reads a pack's journal from an offset, and adds what only its actor knows: its figures now, its holds and its learning.</summary>
internal sealed class PackReader(StationAccess station, StationClock clock, FleetIds ids, CounterScales scales)
{
    // One read holds a page of events and about this many stays, however long the history.
    private const int PageEvents = 2000, MostEvents = 20_000, MostStays = 200;

    /// <summary>Null if there is nothing to tell.</summary>
    public async Task<PackNews?> ReadAsync(string packId, PackOffset offset, HubTime time, ulong hubId, CancellationToken cancel)
    {
        var page = await station.AskAsync<EventPage>(new ReadEvents(packId, offset.Sequence, PageEvents), cancel).ConfigureAwait(false);
        if (page.UpTo == offset.Sequence && !offset.IsOpen)
            return null;

        var pack = await station.AskAsync<PackRecord>(new GetPackRecord(packId), cancel).ConfigureAwait(false);
        var (reader, reports, events) = (new StayReader(offset, pack.State.Insertion, scales), new Reports(ids, scales, time), page.Events.Count);
        for (reader.Read(page); page.HasMore && events < MostEvents && reader.Earlier.Count < MostStays; events += page.Events.Count)
            reader.Read(page = await station.AskAsync<EventPage>(new ReadEvents(packId, page.UpTo, PageEvents), cancel).ConfigureAwait(false));

        if (pack.Sequence < page.UpTo)
            pack = await station.AskAsync<PackRecord>(new GetPackRecord(packId), cancel).ConfigureAwait(false);

        // If the pack has stored more meanwhile, it is read again soon, and its state now says nothing sure of the stay as read.
        var (next, isCurrent) = (reader.Offset, pack.Sequence == reader.Offset.Sequence);
        var (stay, isLatest) = (next.Stay, next.Next is null && !page.HasMore && (next.Stay?.Insertion ?? pack.State.Insertion)?.At == pack.State.Insertion?.At);
        if (stay is { HasEnded: false } && isCurrent && isLatest && pack.Status is { Bay: not null } && pack.State.Latest is { } latest)
            stay = stay.Until(latest.At);

        var isOpen = stay is { HasEnded: false } && (!isCurrent || await MayBeThereAsync(packId, pack, cancel).ConfigureAwait(false));
        var holds = pack.State.Holds.ToList();
        var news = new PackNews(packId, next with { Stay = stay, IsOpen = isOpen, SentHolds = [.. holds.Select(hold => hold.Id)] })
        {
            Events = events,
            HasMore = page.HasMore,
            HasArrived = isOpen && isLatest && stay!.Id != offset.Stay?.Id && !FleetIds.IsProvisional(packId) && pack.State.Last is { Chip: null },
        };

        StayReport Report(JournalStay each) => reports.Stay(packId, each, pack.State.Insertion, next.AhPerCount);
        news.Stays.AddRange(reader.Earlier.Select(Report));
        if (stay is not null)
        {
            var report = Report(stay) with { HasEnded = !isOpen };
            var hasJustLeft = isLatest && stay.HasEnded && !(offset.Stay is { HasEnded: true } told && told.Id == stay.Id);
            news.Stays.Add(page.HasMore ? report : report with { Figures = Reports.Figures(pack.Status, packId), Learning = hasJustLeft ? Reports.Learning(packId, pack.State) : null });
        }

        foreach (var named in reader.Namings)
            news.Stays.AddRange(await TakenOverAsync(packId, named, reports, cancel).ConfigureAwait(false));

        var known = offset.SentHolds.Concat(reader.FleetHolds.Where(held => held.HubId == hubId).Select(held => held.HoldId)).ToHashSet();
        news.Holds.AddRange(reader.Releases.SelectMany(released => reports.Releases(packId, released)));
        news.Holds.AddRange(holds.Where(hold => !known.Contains(hold.Id)).Select(hold => reports.Hold(packId, hold, clock.Now)));
        return news;
    }

    // A pack that was taken while the station was off has no removal in its journal.
    private async Task<bool> MayBeThereAsync(string packId, PackRecord pack, CancellationToken cancel) => pack.Status.Bay is not null
        || (await station.AskAsync<BaysAnswer>(new GetBays(), cancel).ConfigureAwait(false)).Bays
            .Any(bay => bay.Name == pack.State.Insertion?.Bay && (bay.PackId == packId || bay.State is BayState.Starting or BayState.Faulted));

    // A pack that is named counts from the start of its bay's stay, so the stays of the ids that it had before give their charge up.
    private async Task<List<StayReport>> TakenOverAsync(string packId, PackInserted named, Reports reports, CancellationToken cancel)
    {
        var taken = new List<StayReport>();
        foreach (var former in new[] { named.Formerly, named.Stay }.OfType<string>().Distinct().Where(id => id != packId))
        {
            var (reader, page) = (new StayReader(new(), latest: null, scales), new EventPage([], 0, HasMore: true, IsAfterGap: false));
            while (page.HasMore)
                reader.Read(page = await station.AskAsync<EventPage>(new ReadEvents(former, page.UpTo, PageEvents), cancel).ConfigureAwait(false));

            taken.AddRange(reader.Earlier.Append(reader.Offset.Stay).OfType<JournalStay>()
                .Where(stay => FleetIds.IsProvisional(former) || (named.Stay is not null && stay.Insertion?.Stay == named.Stay))
                .Select(stay => reports.Stay(former, stay, null, null) with { NamedAs = ids.ToFleet(packId), ChargedAh = 0, DischargedAh = 0, Counters = null, HasEnded = true }));
        }

        return taken;
    }
}
