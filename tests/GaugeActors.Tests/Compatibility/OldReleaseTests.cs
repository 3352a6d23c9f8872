using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;
using GaugeActors.Gauging;
using GaugeActors.Simulation;
using GaugeActors.Tests.Fleet;

namespace GaugeActors.Tests.Compatibility;

/// <summary>The programs of release 1.0 make each thing that users store, and today's build opens it.</summary>
[Collection(nameof(RunAlone))]
public sealed class OldReleaseTests(Postgres postgres) : IDisposable
{
    private const int Packs = 4;

    private static readonly string[] AnyPort = ["--urls", "http://127.0.0.1:0"];
    private static readonly string[] Totals = ["chargedAh", "dischargedAh", "cycleCount", "quarantine", "chip", "designCapacityAh", "maxTemperatureC", "measuredAt"];

    private readonly TempFolder _folder = new();
    private string _fleet = "";

    // Simulated packs at work, with ten minutes passing in each second.
    private string[] Working => [.. Settings("working.conf", "journal.snapshot-every = 10"), "--simulate", $"{Packs}", "--speed", "600"];

    // The same station with no pack in reach, so that what it shows of them holds still.
    private string[] Empty => Settings("empty.conf", $$"""
        cells.mine { capacity-ah = 2, empty-voltage = 3.0, full-voltage = 4.2, taper-current-a = 0.1 }
        buses.line { kind = hdq-uart, port = "{{_folder["no-port"]}}" }
        bays.Z { bus = line, chip = bq26220, sense-milliohms = 20, cell = mine }
        """);

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task The_data_folder_of_a_killed_station_shows_the_same_totals_and_history()
    {
        var ids = await WorkOnOldReleaseAsync();
        Assert.NotEqual(0, new FileInfo(_folder["data/journal.db-wal"]).Length);

        // Release 1.0 empties the log as it starts, so the files are put back as the kill left them.
        var killed = Directory.GetFiles(_folder["data"]).ToDictionary(path => path, File.ReadAllBytes);
        List<Shown> before;
        using (var old = StartOld(Empty))
            before = await ReadAsync(await old.ConnectAsync(), ids);
        foreach (var (path, bytes) in killed)
            File.WriteAllBytes(path, bytes);

        await AssertShownTodayAsync(before);
        Assert.Equal(2L, Sql.Run(_folder["data/journal.db"], "PRAGMA user_version"));
    }

    [SkippableFact]
    public async Task A_fleet_database_opens_once_its_older_station_has_died_and_shows_the_same()
    {
        var database = postgres.NewDatabase();
        _fleet = $"fleet {{ database = \"{database}\", station = north }}";
        var ids = await WorkOnOldReleaseAsync();
        List<Shown> before;
        using (var old = StartOld(Empty))
        {
            before = await ReadAsync(await old.ConnectAsync(), ids);
            var refused = await Command.RunAsync(["run", .. AnyPort, .. Empty]);
            Assert.Equal(1, refused.Status);
            Assert.Contains("a station of an older GaugeActors, named north, is running on it", refused.Error);
            Assert.Equal(1, Postgres.Ask(database, "SELECT version FROM gaugeactors.format"));
        }

        await AssertShownTodayAsync(before);
        Assert.Equal(2, Postgres.Ask(database, "SELECT version FROM gaugeactors.format"));
    }

    [SkippableFact]
    public async Task A_fitted_profile_replays_a_log_to_the_same_charge()
    {
        var (log, profile) = (Repository.File("docs/samples/simulated-cycles.csv"), _folder["mine.json"]);
        await RunAsync(OldRelease.Cli, "fit", log, "--capacity", "2", "--empty-voltage", "3.0", "--full-voltage", "4.2", "--out", profile);
        await RunAsync(OldRelease.Cli, "replay", log, "--cell", profile, "--out", _folder["old.csv"]);

        Assert.Equal("mine", CellProfile.Parse(File.ReadAllText(profile)).Name);
        var (before, today) = (Command.ReadColumns(_folder["old.csv"]), await Command.ReplayAsync(log, "--cell", profile));
        Assert.Equal(before["depth_ah"][^1], today["depth_ah"][^1], 0.02);
        Assert.Equal(before["model_voltage_v"][^1], today["model_voltage_v"][^1], 0.01);
    }

    [SkippableFact]
    public async Task A_pack_memory_and_an_export_are_taken_up()
    {
        await RunAsync(OldRelease.File("programs/GaugeActors.Benchmarks.dll"), "formats", _folder.Path);
        var rig = new SimulatedRig(new VirtualClock());
        var chip = (SimulatedMonitor)rig.AddBay("A", rig.AddHdqLine("hdq"), "bq2019").Insert(new ModelCell(rig.Clock, charge: 0.85));
        Convert.FromHexString(File.ReadAllText(_folder["pack-memory.hex"]).Trim()).CopyTo(chip.Flash);
        chip.Reset();
        await using var station = await VirtualStation.StartAsync(rig);
        station.Run(Seconds(1));
        Assert.Equal(90, station.Packs[0].SocPercent!.Value, 0.5);
        Assert.Equal(1, station.Packs[0].CycleCount);

        var export = JsonSerializer.Deserialize<PackExport>(File.ReadAllText(_folder["export.json"]), JsonSerializerOptions.Web)!;
        Assert.Equal("Dented", station.Ask<PackAnswer>(new ImportPack(export)).Pack!.Quarantine);
    }

    [SkippableFact]
    public async Task The_embedding_sample_runs_on_todays_assemblies_without_being_compiled_again()
    {
        // Only the sample's own assembly is old. It is put among today's, and loads them as today's command does.
        var (sample, command) = (Path.Combine(AppContext.BaseDirectory, "Embedding.dll"), Path.Combine(AppContext.BaseDirectory, "GaugeActors.Cli"));
        File.Copy(OldRelease.File("sample/Embedding.dll"), sample, overwrite: true);
        var output = await RunAsync("exec", "--depsfile", $"{command}.deps.json", "--runtimeconfig", $"{command}.runtimeconfig.json", sample);
        Assert.Equal(15, Regex.Count(output, @"^A[1-3]: \d+ %", RegexOptions.Multiline));
    }

    private static ChildProcess StartOld(string[] args) => new("dotnet", [OldRelease.Cli, "run", .. AnyPort, .. args]);

    private static async Task<string> RunAsync(params string[] args)
    {
        var run = await ChildProcess.RunAsync("dotnet", args);
        Assert.True(run.Status == 0, run.Error);
        return run.Out;
    }

    private static async Task<List<Shown>> ReadAsync(HttpClient http, IEnumerable<string> ids)
    {
        List<Shown> packs = [];
        foreach (var id in ids)
            packs.Add(new Shown(id, await http.GetFromJsonAsync<JsonElement>($"/api/packs/{id}"), await HistoryAsync(http, id)));
        return packs;
    }

    // Oldest first, and read in several pages.
    private static async Task<List<JsonElement>> HistoryAsync(HttpClient http, string id)
    {
        List<JsonElement> entries = [];
        for (var from = ""; from is not null;)
        {
            var page = await http.GetFromJsonAsync<JsonElement>($"/api/packs/{id}/history?limit=25{from}");
            entries.AddRange(page.GetProperty("entries").EnumerateArray());
            from = page.TryGetProperty("nextBefore", out var next) && next.ValueKind == JsonValueKind.Number ? $"&before={next}" : null;
        }

        entries.Reverse();
        return entries;
    }

    // Today's answer may have more properties.
    private static void AssertSame(JsonElement before, JsonElement today, IEnumerable<string>? names = null)
    {
        foreach (var name in names ?? before.EnumerateObject().Select(property => property.Name))
            Assert.True(IsSame(name, before.GetProperty(name), today.GetProperty(name)), $"{name} differs: it was {before}, and is {today}.");
    }

    // Release 1.0 did not round its numbers.
    private static bool IsSame(string name, JsonElement before, JsonElement today) => (before.ValueKind, today.ValueKind) switch
    {
        (JsonValueKind.Number, JsonValueKind.Number) => Math.Abs(before.GetDouble() - today.GetDouble())
            <= (name is "chargedAh" or "dischargedAh" ? 1e-10 : name.EndsWith("Percent", StringComparison.Ordinal) || name.EndsWith('C') ? 0.0051 : 0.000051),
        (JsonValueKind.Array, JsonValueKind.Array) => before.GetArrayLength() == today.GetArrayLength()
            && before.EnumerateArray().Zip(today.EnumerateArray()).All(pair => IsSame(name, pair.Item1, pair.Item2)),
        (JsonValueKind.Object, JsonValueKind.Object) => before.EnumerateObject().All(property => IsSame(property.Name, property.Value, today.GetProperty(property.Name))),
        _ => JsonElement.DeepEquals(before, today),
    };

    private static double Counted(JsonElement pack) => pack.GetProperty("chargedAh").GetDouble() + pack.GetProperty("dischargedAh").GetDouble();

    private string[] Settings(string name, string hocon) => ["--data", _folder["data"], "--config", _folder.Write(name, $"gauge-actors {{\n{_fleet}\n{hocon}\n}}")];

    private async Task<string[]> WorkOnOldReleaseAsync()
    {
        using var old = StartOld(Working);
        using var http = await old.ConnectAsync();
        JsonElement[] packs = [];
        await Wait.UntilAsync(async () => (packs = (await http.GetFromJsonAsync<JsonElement[]>("/api/packs"))!).Count(pack => Counted(pack) > 0.2) == Packs);
        var ids = Array.ConvertAll(packs, pack => pack.GetProperty("id").GetString()!);
        (await http.PostAsJsonAsync($"/api/packs/{ids[0]}/quarantine", new { reason = "Dented" })).EnsureSuccessStatusCode();
        return ids;
    }

    private async Task AssertShownTodayAsync(List<Shown> before)
    {
        Assert.Equal("Dented", before[0].Pack.GetProperty("quarantine").GetString());
        using (var station = await RunningStation.StartAsync(Empty))
        {
            foreach (var (then, today) in before.Zip(await ReadAsync(station.Http, before.Select(pack => pack.Id))))
            {
                AssertSame(then.Pack, today.Pack, Totals);
                Assert.InRange(then.History.Count, 10, int.MaxValue);
                Assert.Equal(then.History.Count, today.History.Count);
                Assert.All(then.History.Zip(today.History), pair => AssertSame(pair.Item1, pair.Item2));
            }

            Assert.Equal(0, await station.StopAsync());
        }

        // The packs come back, and their histories go on from the old entries. The quarantined one is not charged, so it counts nothing.
        using (var station = await RunningStation.StartAsync(Working))
        {
            await station.PacksAsync(packs => before.Skip(1).All(then => packs.Any(pack => pack.GetProperty("id").GetString() == then.Id && Counted(pack) > Counted(then.Pack))));
            foreach (var then in before)
                Assert.All(then.History.Zip(await HistoryAsync(station.Http, then.Id)), pair => AssertSame(pair.Item1, pair.Item2));
        }

        var back = await ChildProcess.RunAsync("dotnet", [OldRelease.Cli, "run", .. AnyPort, .. Empty]);
        Assert.Equal(1, back.Status);
        Assert.Contains("from a newer GaugeActors", back.Error);
    }

    private sealed record Shown(string Id, JsonElement Pack, List<JsonElement> History);
}
