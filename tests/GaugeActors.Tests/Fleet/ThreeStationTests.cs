using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using GaugeActors.Simulation;
using Xunit.Abstractions;

namespace GaugeActors.Tests.Fleet;

/// <summary>Three real processes and a real PostgreSQL server, with simulated chips that count all the while.</summary>
[Collection(nameof(RunAlone))]
public sealed class ThreeStationTests(Postgres postgres, ITestOutputHelper output) : IDisposable
{
    private const int PacksInEach = 3, ChangesOfMembership = 8;
    private static readonly TimeSpan FreshWithin = Seconds(30);

    private readonly List<ProcessStation> _stations = [];
    private readonly List<SimulatedMonitor> _chips = [];
    private readonly Dictionary<string, (double Charged, double Discharged)> _shown = [];

    public void Dispose()
    {
        foreach (var station in _stations)
        {
            station.Dispose();
            station.Log.ForEach(line => output.WriteLine($"{station.Name}: {line}"));
        }
    }

    [SkippableFact]
    public async Task Through_moves_a_kill_a_freeze_and_a_database_crash_no_count_is_lost_or_doubled()
    {
        var (database, rig) = (postgres.NewDatabase(), new SimulatedRig(TimeProvider.System));
        _stations.AddRange(((string[])["north", "east", "south"]).Select(name => new ProcessStation(rig, name, PacksInEach + 1, database)));
        var (north, east, south) = (_stations[0], _stations[1], _stations[2]);
        _chips.AddRange(_stations.SelectMany(station => station.Bays.Take(PacksInEach)).Select(bay => (SimulatedMonitor)bay.Insert(new ModelCell(rig.Clock, capacityAh: 4, charge: 0.7))));

        // North is the oldest, so it has the shard coordinator when it is killed.
        await north.StartAsync();
        await FreshAsync(north);
        await Task.WhenAll(east.StartAsync(), south.StartAsync());
        await FreshAsync(north, east, south);
        _chips.ForEach(chip => ((ModelCell)chip.Cell).Draw(2));

        var traveller = _chips[0].Id;
        (await south.Process.Http.PostAsJsonAsync($"/api/packs/{traveller}/quarantine", new { reason = "Dented" })).EnsureSuccessStatusCode();
        await RecoverAsync("a move", () => Move(north.Bays[0], east.Bays[^1]), north, east, south);
        foreach (var station in _stations)
        {
            var pack = (await station.GetAsync($"/api/packs/{traveller}"))!.Value;
            Assert.Equal(("east", "A3", "Dented"), (Text(pack, "station"), Text(pack, "bay"), Text(pack, "quarantine")));
            Assert.Contains("north", (await station.GetAsync($"/api/packs/{traveller}/history?limit=2000")).ToString(), StringComparison.Ordinal);
        }

        await RecoverAsync("a kill", () => { north.Kill(); Move(north.Bays[1], south.Bays[^1]); }, east, south);
        await north.StartAsync();
        await FreshAsync(north, east, south);

        // Now east is the oldest. It wakes up believing that it still has the pack that was taken from it.
        await RecoverAsync("a freeze", () => { east.Process.Signal("STOP"); Move(east.Bays[0], north.Bays[0]); }, north, south);
        await RecoverAsync("the thaw", () => east.Process.Signal("CONT"), north, south);
        await FreshAsync(east);
        output.WriteLine($"{DateTime.UtcNow:HH:mm:ss} east is back");

        _chips.ForEach(chip => ((ModelCell)chip.Cell).StartCharge(2));
        postgres.Crash();
        foreach (var station in _stations)
            await Wait.UntilAsync(async () => (await station.Process.Http.GetAsync("/health")).StatusCode == HttpStatusCode.ServiceUnavailable);
        await RecoverAsync("the database's restart", () => { Move(south.Bays[0], north.Bays[1]); postgres.Start(); }, north, east, south);

        _chips.ForEach(chip => ((ModelCell)chip.Cell).Rest());
        await FreshAsync(north, east, south);
        foreach (var chip in _chips)
        {
            Assert.Equal(chip.CountedChargeAh, _shown[chip.Id].Charged, Bench.CountAh / 2);
            Assert.Equal(chip.CountedDischargeAh, _shown[chip.Id].Discharged, Bench.CountAh / 2);
            Assert.True(chip.CountedChargeAh > 0 && chip.CountedDischargeAh > 0);
        }

        Assert.Equal(0, await south.Process.StopAsync());
        await RecoverAsync("an orderly stop", () => { }, north, east);

        // Of two, Akka keeps the lower address. So this survivor gives up, and has to found the fleet anew, once it can reach the database.
        var (victim, survivor) = north.Port < east.Port ? (north, east) : (east, north);
        victim.Kill();
        postgres.Crash();
        await Wait.UntilAsync(() => survivor.Process.Errors.Any(line => line.Contains("Still cut off", StringComparison.Ordinal)));
        await RecoverAsync("being cut off from all", postgres.Start, survivor);
        Assert.Empty(_stations.SelectMany(station => station.Violations));

        // Two writers at once would take turns event by event, and set each other's totals back.
        Assert.Equal((long)_chips.Count, Postgres.Ask(database, "SELECT count(DISTINCT persistence_id) FROM gaugeactors.journal WHERE persistence_id LIKE 'pack-%'"));
        Assert.InRange((long)Postgres.Ask(database, """
            SELECT max(changes) FROM (
                SELECT count(*) AS changes FROM (
                    SELECT persistence_id, writer_uuid <> lag(writer_uuid) OVER (PARTITION BY persistence_id ORDER BY sequence_number) AS is_change FROM gaugeactors.journal) AS events
                WHERE is_change GROUP BY persistence_id) AS packs
            """)!, 2, ChangesOfMembership);
        foreach (var chip in _chips)
        {
            var history = (await survivor.GetAsync($"/api/packs/{chip.Id}/history?limit=2000"))!.Value.GetProperty("entries").EnumerateArray().Reverse().ToList();
            Assert.Equal(Enumerable.Range(1, history.Count), history.Select(entry => entry.GetProperty("sequence").GetInt32()));
            var moved = history.Where(entry => Text(entry, "kind") == "reading").Select(entry => entry.GetProperty("chargedAh").GetDouble() + entry.GetProperty("dischargedAh").GetDouble()).ToList();
            Assert.Equal(moved.Order(), moved);
            Assert.Equal(chip.CountedChargeAh + chip.CountedDischargeAh, moved[^1], Bench.CountAh);
        }
    }

    private static void Move(SimulatedBay from, SimulatedBay to) => to.Insert(from.Pull()!);

    private static string? Text(JsonElement pack, string name) => pack.GetProperty(name).GetString();

    private async Task RecoverAsync(string fault, Action cause, params ProcessStation[] survivors)
    {
        output.WriteLine($"{DateTime.UtcNow:HH:mm:ss} {fault}");
        var watch = Stopwatch.StartNew();
        cause();
        await FreshAsync(survivors);
        output.WriteLine($"Fresh {watch.Elapsed.TotalSeconds:F1} s after {fault}.");
        Assert.True(watch.Elapsed < FreshWithin, $"The packs were fresh only {watch.Elapsed.TotalSeconds:F0} s after {fault}.");
    }

    /// <summary>Waits until each station shows just the packs that it holds, each with a reading taken from now on.</summary>
    private async Task FreshAsync(params ProcessStation[] stations)
    {
        // An answer that was on its way when the fault struck does not count.
        var since = DateTimeOffset.UtcNow + Seconds(1);
        foreach (var station in stations)
        {
            await Wait.UntilAsync(async () =>
            {
                JsonElement[] packs = await station.GetAsync("/api/packs") is { } answer ? [.. answer.EnumerateArray()] : [];
                var fresh = packs.Where(pack => !pack.GetProperty("stale").GetBoolean() && pack.GetProperty("measuredAt").GetDateTimeOffset() > since).ToList();
                fresh.ForEach(CheckTotals);
                return fresh.Count == packs.Length && fresh.Select(pack => Text(pack, "id")).Order().SequenceEqual(station.Bays.Select(bay => (bay.Chip as SimulatedMonitor)?.Id).OfType<string>().Order());
            }, $"station {station.Name} is fresh");
        }
    }

    private void CheckTotals(JsonElement pack)
    {
        var chip = _chips.Single(chip => chip.Id == Text(pack, "id"));
        var (before, now) = (_shown.GetValueOrDefault(chip.Id), (Charged: pack.GetProperty("chargedAh").GetDouble(), Discharged: pack.GetProperty("dischargedAh").GetDouble()));
        Assert.InRange(now.Charged, before.Charged, chip.CountedChargeAh + 1e-9);
        Assert.InRange(now.Discharged, before.Discharged, chip.CountedDischargeAh + 1e-9);
        _shown[chip.Id] = now;
    }
}
