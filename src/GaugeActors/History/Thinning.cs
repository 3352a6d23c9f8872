using System.IO.Compression;
using GaugeActors.Events;
using GaugeActors.Storage;

namespace GaugeActors.History;

/// <summary>Chooses which old events are kept for life, and packs them into a <see cref="HistoryBlock"/>.</summary>
internal static class Thinning
{
    private static readonly TimeSpan Spacing = TimeSpan.FromMinutes(15);

    // The current of a drive changes direction all the time. Only a charge, discharge or rest this long has its two ends kept.
    private static readonly TimeSpan ShortestRun = TimeSpan.FromMinutes(5);

    /// <summary>
    /// Keeps every event but maintenance and plain readings. Of the readings it keeps those with findings, the first and
    /// last of each stay and of each charge, discharge or rest, and one in each quarter of an hour.
    /// </summary>
    public static HistoryBlock Thin(IEnumerable<(long Sequence, IPackEvent Event)> all)
    {
        var events = WithoutMaintenance(all).ConvertAll(each => (each.Sequence, Event: Shorten(each.Event)));
        var runEnds = RunEnds(events.ConvertAll(each => each.Event));
        var (kept, lastSlot) = (new List<KeptEvent>(), -1L);
        foreach (var (index, (sequence, happened)) in events.Index())
        {
            var slot = happened.At.UtcTicks / Spacing.Ticks;
            if (happened is not PackUpdated { Findings: [] } || runEnds.Contains(index) || slot != lastSlot)
                kept.Add(GaugeSerializer.Keep(sequence, happened));
            lastSlot = happened is PackUpdated ? slot : lastSlot;
        }

        using var compressed = new MemoryStream();
        using (var brotli = new BrotliStream(compressed, CompressionLevel.Optimal))
            brotli.Write(GaugeSerializer.Write(new KeptEvents { Events = [.. kept] }));
        return new HistoryBlock { Compressed = compressed.ToArray() };
    }

    public static IEnumerable<(long Sequence, IPackEvent Event)> Read(HistoryBlock block)
    {
        if (block.Compressed.Length == 0)
            return [];
        using var brotli = new BrotliStream(new MemoryStream(block.Compressed), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        brotli.CopyTo(bytes);
        return GaugeSerializer.Read<KeptEvents>(bytes.ToArray()).Events.Select(kept => (kept.Sequence, GaugeSerializer.Read(kept)));
    }

    // A clear that no reading follows is kept: without it, a fleet's hub could not tell what the chip counted next.
    private static List<(long Sequence, IPackEvent Event)> WithoutMaintenance(IEnumerable<(long Sequence, IPackEvent Event)> all)
    {
        var events = all.Where(each => each.Event is not (MaintenanceBegun { Work.ClearCharge: false } or MaintenanceEnded)).ToList();
        return [.. events.Where((each, index) => each.Event is not MaintenanceBegun || events.ElementAtOrDefault(index + 1).Event is not (PackGauged or PackUpdated))];
    }

    // A run is a row of readings with the same flow. Any other event, such as a removal, ends it.
    private static HashSet<int> RunEnds(List<IPackEvent> events)
    {
        var (ends, start) = (new HashSet<int>(), 0);
        for (var next = 1; next <= events.Count; next++)
        {
            var (first, after) = (events[start] as PackUpdated, events.ElementAtOrDefault(next) as PackUpdated);
            if (first is not null && first.Shown.Flow == after?.Shown.Flow)
                continue;
            if (first is null || after is null || !(after.At.Since(first.At) < ShortestRun))
                ends.UnionWith([start - 1, start, next - 1, next]);
            start = next;
        }

        return ends;
    }

    // A reading keeps its counters, its totals, its findings and the figures that a history entry shows.
    private static IPackEvent Shorten(IPackEvent happened) => happened switch
    {
        PackGauged whole => Shorten(PackUpdated.HistoryOf(whole) with { Shown = ShownFigures.Of(whole) }),
        PackUpdated { Shown: var shown } reading => new PackUpdated
        {
            UtcTicks = reading.UtcTicks,
            RunTicks = reading.RunTicks,
            WallClockDrift = reading.WallClockDrift,
            Counters = reading.Counters,
            ChargedAh = reading.ChargedAh,
            DischargedAh = reading.DischargedAh,
            Findings = reading.Findings,
            Shown = new ShownFigures
            {
                ChipSocPercent = shown.ChipSocPercent,
                RemainingAh = shown.RemainingAh,
                FullAh = shown.FullAh,
                DepthMarginAh = shown.DepthMarginAh,
                SocMarginAh = shown.SocMarginAh,
                VoltageV = shown.VoltageV,
                CurrentA = shown.CurrentA,
                TemperatureC = shown.TemperatureC,
                Flow = shown.Flow,
            },
        },
        GaugeAdjusted { LearnedAt: not null, Outcome: var outcome } taken => taken with { Outcome = new() { At = outcome.At, Totals = outcome.Totals, Findings = outcome.Findings } },
        PackRemoved removed => removed with { Last = null },
        _ => happened,
    };
}
