using GaugeActors.Events;
using GaugeActors.Stations;
using GaugeActors.Storage;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Uplink.Reading;

/// <summary>Puts what a station knows into the protocol's terms: the fleet's ids, the hub's time, and texts within its limits.</summary>
internal sealed class Reports(FleetIds ids, CounterScales scales, HubTime time)
{
    public static StationReport Status(IReadOnlyList<BayStatus> bays, IReadOnlyList<PackStatus> packs, StationHealth health) => new()
    {
        Bays = bays.Count,
        Packs = packs.Count,
        ReadyPacks = packs.Count(pack => pack.IsReady),
        Alarms = Texts(packs.SelectMany(pack => pack.Alarms.Union(pack.LastingAlarms).Select(alarm => $"Bay {pack.Bay}, pack {pack.Id}: {alarm}"))),
        Problems = Texts(health.Faults.Concat(health.Warnings.Where(warning => !warning.StartsWith(UplinkState.WarningPrefix, StringComparison.Ordinal)))),
        Version = typeof(Reports).Assembly.GetName().Version?.ToString(3),
    };

    /// <summary>The gauge's state alone. The hub has the totals and the history, and holds carry the rest. A chip that gauges by itself carries its own learning.</summary>
    public static byte[]? Learning(string packId, PackState state) =>
        !FleetIds.IsProvisional(packId) && state is { IsOut: true, Last: { Chip: null, Gauge.IsBackwards: false } last, Insertion: { } insertion }
            ? GaugeSerializer.Write(new LearningImported { At = last.At, Gauge = last.Gauge, DesignCapacityAh = insertion.DesignCapacityAh })
            : null;

    public static PackFigures Figures(PackStatus pack, string packId) => new()
    {
        SocPercent = Finite(pack.SocPercent),
        MarginPercent = Finite(pack.MarginPercent),
        RemainingAh = Finite(pack.RemainingAh),
        FullAh = Finite(pack.FullAh),
        FullMarginAh = Finite(pack.FullMarginAh),
        CapacityAh = Finite(pack.CapacityAh),
        DesignCapacityAh = Finite(pack.DesignCapacityAh),
        CapacityHealthPercent = Finite(pack.CapacityHealthPercent),
        ResistanceHealthPercent = Finite(pack.ResistanceHealthPercent),
        VoltageV = Finite(pack.VoltageV),
        CurrentA = Finite(pack.CurrentA),
        TemperatureC = Finite(pack.TemperatureC),
        CycleCount = pack.CycleCount,
        IsCharged = pack.IsCharged,
        IsProvisional = FleetIds.IsProvisional(packId),
        Flags = [.. pack.Flags],
        Alarms = [.. pack.Alarms.Union(pack.LastingAlarms)],
    };

    public StayReport Stay(string packId, JournalStay stay, PackInserted? latest, double? seenAhPerCount)
    {
        var (insertion, shown) = (stay.Insertion ?? latest, stay.Shown);
        var scale = stay.CountersTravel && insertion is not null ? scales.Of(insertion, seenAhPerCount) : null;
        return new StayReport
        {
            PackId = ids.ToFleet(packId),
            Id = stay.Id,
            PreviousId = stay.PreviousId,
            Bay = Text(insertion?.Bay ?? ""),
            Chip = Text(insertion?.Chip ?? ""),
            StartedAtMs = time.Of(stay.FirstAt!.Value),
            IsTimeSure = time.Knows(stay.FirstAt.Value),
            DurationMs = stay.DurationTicks / TimeSpan.TicksPerMillisecond,
            HasEnded = stay.HasEnded,
            ChargedAh = Math.Max(0, stay.Last.ChargedAh - stay.First.ChargedAh),
            DischargedAh = Math.Max(0, stay.Last.DischargedAh - stay.First.DischargedAh),
            Counters = (scale, stay.First.Baseline, stay.Last.Baseline) is (not null, { } first, { } last)
                ? new CounterSpan { First = first, Last = last, Scale = scale, IsReversed = insertion!.IsReversed, MayBeCleared = stay.MayBeCleared }
                : null,
            Figures = new PackFigures
            {
                SocPercent = Finite(shown.SocPercent),
                MarginPercent = Finite(shown.MarginPercent),
                RemainingAh = Finite(shown.RemainingAh),
                FullAh = Finite(shown.FullAh),
                CapacityAh = Finite(shown.CapacityAh),
                DesignCapacityAh = Finite(insertion?.DesignCapacityAh),
                IsProvisional = FleetIds.IsProvisional(packId),
            },
            IsSummary = stay.IsSummary,
            Notes = Texts(stay.Notes),
        };
    }

    public Hold Hold(string packId, PackHold hold, Time.Moment now) =>
        new() { PackId = ids.ToFleet(packId), Id = hold.Id, Reason = Text(hold.Reason), By = hold.By, AtMs = time.Of(hold.At == default ? now : hold.At) };

    public IEnumerable<Hold> Releases(string packId, PackReleased released) =>
        released.Ended.Select(hold => Hold(packId, hold, released.At) with { IsReleased = true, ReleasedBy = released.By, ReleasedAtMs = time.Of(released.At) });

    private static float? Finite(double? value) => (float?)value is { } single && float.IsFinite(single) ? single : null;

    private static string Text(string text) => text.Length <= UplinkWire.LongestText ? text : text[..UplinkWire.LongestText];

    private static string[] Texts(IEnumerable<string> texts) => [.. texts.Take(UplinkWire.MostTexts).Select(Text)];
}
