using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Reliability;

/// <summary>With no retention set, on a real SQLite file.</summary>
public sealed class ThinningTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Bench _bench;

    public ThinningTests() => _bench = new Bench(0.9)
    {
        Folder = _folder.Path,
        Configure = options =>
        {
            options.Timers.Update = options.Timers.Presence = options.Timers.VoltageCheck = Minutes(3);
            (options.Journal.SnapshotEvery, options.Journal.AfterOpening) = (50, () => "PRAGMA synchronous=OFF");
        },
    };

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Every_update_is_kept_for_a_week_and_charges_findings_and_orders_for_life()
    {
        await using var bench = await _bench.StartAsync();
        var id = bench.Pack.Id;
        bench.Cell.Follow(new Routine(0.3, 0.5, Hours(1)));
        bench.Station.Ask<PackAnswer>(new QuarantinePack(id, "Dented"));
        bench.Station.Ask<PackAnswer>(new ReleasePack(id));
        bench.Run(Hours(48));
        var early = History(id, limit: 2000);
        bench.Run(Hours(24 * 4.5));
        var recent = History(id, limit: 2000).Where(entry => entry.At > bench.Clock.GetUtcNow() - Hours(24)).ToList();
        bench.Run(Hours(24 * 6));

        var all = History(id, limit: 2000);
        var thinned = all.Where(entry => entry.Sequence <= early[0].Sequence).ToList();
        Assert.Equal(Keys(recent), Keys(all.Where(entry => entry.Sequence <= recent[0].Sequence && entry.Sequence >= recent[^1].Sequence)));
        Assert.InRange(thinned.Count, 48 * 3, early.Count / 3);
        Assert.Subset(Keys(early).ToHashSet(), Keys(thinned).ToHashSet());
        Assert.Equal(Keys(early.Where(IsNotable)), Keys(thinned.Where(IsNotable)));
        Assert.Contains(thinned, entry => entry.Text == "Quarantined: Dented");
        Assert.Contains(thinned, entry => entry.Findings.Any(finding => finding.Kind == FindingKind.Full));

        // The reading on each side of a change between charge, rest and discharge.
        var readings = early.Where(entry => entry.CurrentA is not null).ToList();
        static int Way(HistoryEntry entry) => Math.Abs(entry.CurrentA!.Value) <= 0.02 ? 0 : Math.Sign(entry.CurrentA.Value);
        var turns = Enumerable.Zip(readings, readings.Skip(1), (first, second) => (First: first, Second: second)).Where(pair => Way(pair.First) != Way(pair.Second)).SelectMany(pair => new[] { pair.First, pair.Second }).ToList();
        Assert.True(turns.Count > 20);
        Assert.Subset(Keys(thinned).ToHashSet(), Keys(turns).ToHashSet());

        Assert.Equal(0L, Sql.Run(_folder["journal.db"], $"SELECT count(*) FROM journal WHERE persistence_id LIKE 'pack-%' AND sequence_number <= {early[0].Sequence}"));
        Assert.Equal(Keys(all), Keys(History(id, limit: 97)));
        Assert.Equal(Keys(all.Where(IsNotable)), Keys(History(id, limit: 7, notableOnly: true)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public async Task A_pack_that_stays_away_is_thinned_and_a_thinning_that_fails_loses_nothing(int blocksAllowed)
    {
        await using var bench = await _bench.StartAsync();
        bench.Draw(0.1, Hours(15));
        var (before, pack, file) = (bench.Pack, bench.Bay.Pull()!, _folder["journal.db"]);
        bench.Run(Hours(1));
        var whole = History(before.Id, limit: 2000);

        Sql.Run(file, $"CREATE TRIGGER dead BEFORE INSERT ON snapshot WHEN new.manifest = 'h' AND (SELECT count(*) FROM snapshot WHERE manifest = 'h') >= {blocksAllowed} BEGIN SELECT RAISE(FAIL, 'dead'); END");
        bench.Run(Hours(24 * 10));
        Assert.Equal(Keys(whole), Keys(History(before.Id, limit: 2000)));

        Sql.Run(file, "DROP TRIGGER dead");
        bench.Bay.Insert(pack);
        bench.Run(Hours(1));
        bench.Bay.Pull();
        bench.Run(Hours(24 * 10));
        var thinned = History(before.Id, limit: 2000).Where(entry => entry.Sequence <= whole[0].Sequence).ToList();
        Assert.InRange(thinned.Count, 15 * 4, whole.Count / 3);
        Assert.Equal(Keys(whole.Where(IsNotable)), Keys(thinned.Where(IsNotable)));
        Assert.Equal(8L, Sql.Run(file, "SELECT count(*) FROM journal WHERE persistence_id LIKE 'pack-%'"));
        Assert.Equal((before.DischargedAh, null), (bench.Station.Pack(before.Id)!.DischargedAh, bench.Station.Pack(before.Id)!.Quarantine));
    }

    // Akka's snapshot store deletes the snapshot whose save has failed, and that may be the empty block that ends the thinned history.
    [Fact]
    public async Task A_lost_end_marker_costs_no_thinned_history()
    {
        await using var bench = await _bench.StartAsync();
        bench.Cell.Follow(new Routine(0.3, 0.5, Hours(1)));
        bench.Run(Hours(24 * 10.5));
        var file = _folder["journal.db"];
        var marker = (long)Sql.Run(file, "SELECT max(sequence_number) FROM snapshot WHERE manifest = 'h'")!;
        Sql.Run(file, $"DELETE FROM journal WHERE persistence_id LIKE 'pack-%' AND sequence_number < {marker}; DELETE FROM snapshot WHERE manifest = 'h' AND sequence_number = {marker}");
        var before = History(bench.Pack.Id, limit: 2000).Where(entry => entry.Sequence < marker).ToList();
        bench.Run(Hours(24));
        Assert.Equal(Keys(before), Keys(History(bench.Pack.Id, limit: 2000).Where(entry => entry.Sequence < marker)));
    }

    private static bool IsNotable(HistoryEntry entry) => entry is { Text: not null, Kind: not HistoryKind.Maintenance };

    private static List<string> Keys(IEnumerable<HistoryEntry> entries) =>
        [.. entries.Select(entry => $"{entry.Sequence} {entry.At:O} {entry.Kind} {entry.Text} {entry.ChargedAh} {entry.DischargedAh} {entry.VoltageV:F3}")];

    private List<HistoryEntry> History(string id, int limit, bool notableOnly = false)
    {
        var (entries, before) = (new List<HistoryEntry>(), (long?)null);
        do
        {
            var page = _bench.Station.Ask<HistoryPage>(new GetHistory(id) { Limit = limit, Before = before, NotableOnly = notableOnly });
            entries.AddRange(page.Entries);
            before = page.NextBefore;
        }
        while (before is not null);
        return entries;
    }
}
