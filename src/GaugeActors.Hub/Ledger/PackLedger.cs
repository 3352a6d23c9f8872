using System.Runtime.Serialization;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Ledger;

/// <summary>What a pack's stays add up to. It is stored, so that a stay that comes in order needs none of the earlier ones to be read.</summary>
[DataContract]
internal sealed record PackLedger
{
    // Two stays that overlap by more than this can't be of one pack.
    private const long OverlapMs = 60_000;

    /// <summary>The last stay, less its learning.</summary>
    [DataMember(Order = 1)]
    public StayReport? Latest { get; init; }

    /// <summary>The totals up to that stay's first reading.</summary>
    [DataMember(Order = 2)]
    public double ChargedBeforeAh { get; init; }

    [DataMember(Order = 3)]
    public double DischargedBeforeAh { get; init; }

    [DataMember(Order = 4)]
    public int Stays { get; init; }

    /// <summary>Some stay's place was found from the counters, and a new stay may change it.</summary>
    [DataMember(Order = 5)]
    public bool HasUnsureStays { get; init; }

    /// <summary>When its id was last in two places at once, in Unix milliseconds; 0 if it never was.</summary>
    [DataMember(Order = 6)]
    public long TwinAtMs { get; init; }

    /// <summary>The two stations.</summary>
    [DataMember(Order = 7)]
    public string[] TwinStations { get; init; } = [];

    /// <summary>Some stay turned out to be another pack's, and a late report of it must not count.</summary>
    [DataMember(Order = 8)]
    public bool HasWithdrawnStays { get; init; }

    public double ChargedAh => ChargedBeforeAh + (Latest?.ChargedAh ?? 0);

    public double DischargedAh => DischargedBeforeAh + (Latest?.DischargedAh ?? 0);

    public static PackLedger Of(IReadOnlyCollection<StayReport> stays)
    {
        var ledger = new PackLedger { HasWithdrawnStays = stays.Any(stay => stay.NamedAs is not null) };

        // One of two twins may lie in a bay while the other comes and goes, so each stay is compared with the one that lasts longest.
        StayReport? lasting = null;
        foreach (var stay in Counted(stays))
        {
            ledger = ledger.Then(stay);
            if (lasting is not null && Overlap(lasting, stay))
                ledger = ledger with { TwinAtMs = Math.Max(ledger.TwinAtMs, Math.Min(lasting.EndedAtMs, stay.EndedAtMs)), TwinStations = [lasting.Station, stay.Station] };
            if (stay is { IsTimeSure: true, IsSummary: false } && !(lasting?.EndedAtMs > stay.EndedAtMs))
                lasting = stay;
        }

        return ledger;
    }

    /// <summary>The stays that count, in order; one that was withdrawn by a naming does not. The chip counts wherever it is, so a station's summary holds what happened elsewhere before it too. Only the largest counts, and no other station's stay from before its end.</summary>
    public static List<StayReport> Counted(IReadOnlyCollection<StayReport> reported)
    {
        var stays = reported.Where(stay => stay.NamedAs is null).ToList();
        var summary = stays.Where(stay => stay is { IsSummary: true, Counters: not null }).OrderBy(stay => stay.Id).MaxBy(stay => stay.ChargedAh + stay.DischargedAh);
        bool IsCovered(StayReport stay) => stay.Counters is not null && (stay.IsSummary || (stay.Station != summary?.Station && stay.StartedAtMs < summary?.EndedAtMs));
        return StayOrder.Of([.. stays.Where(stay => ReferenceEquals(stay, summary) || !IsCovered(stay))]);
    }

    public static bool Overlap(StayReport before, StayReport stay) =>
        before.IsTimeSure && stay.IsTimeSure && !before.IsSummary && before.Station != stay.Station && before.EndedAtMs - stay.StartedAtMs > OverlapMs;

    /// <summary>Of two reports of one stay, the further on. A station that was restored from a backup sends an older one, and may know that it has ended.</summary>
    public static StayReport Merge(StayReport known, StayReport report)
    {
        var isNewer = Progress(report).CompareTo(Progress(known)) is var order
            && (order > 0 || (order == 0 && (report.HasEnded || !known.HasEnded)));
        var timed = known.IsTimeSure || !report.IsTimeSure ? known : report;
        var kept = known.NamedAs is null && (isNewer || report.NamedAs is not null) ? report : known;
        return kept with { HasEnded = known.HasEnded || report.HasEnded, StartedAtMs = timed.StartedAtMs, IsTimeSure = timed.IsTimeSure };
    }

    /// <summary>The ledger with a report that is further on in its last stay, or surely the next; null if the earlier stays are needed.</summary>
    public PackLedger? With(StayReport report) => Latest switch
    {
        _ when HasUnsureStays || HasWithdrawnStays || TwinAtMs > 0 || report.NamedAs is not null => null,
        null => Then(report),
        var last when (last.Station, last.Id) == (report.Station, report.Id) => this with { Latest = Merge(last, report) },
        var last when report is { IsTimeSure: true, IsSummary: false } && report.StartedAtMs > last.EndedAtMs => Then(report),
        _ => null,
    };

    private static (long, double, bool) Progress(StayReport stay) => (stay.DurationMs, stay.ChargedAh + stay.DischargedAh, stay.Counters?.MayBeCleared == true);

    private PackLedger Then(StayReport stay)
    {
        var gap = Gap.Between(Latest, stay);
        return this with
        {
            Latest = stay,
            ChargedBeforeAh = ChargedAh + gap.ChargedAh,
            DischargedBeforeAh = DischargedAh + gap.DischargedAh,
            Stays = Stays + 1,
            HasUnsureStays = HasUnsureStays || !stay.IsTimeSure,
        };
    }
}
