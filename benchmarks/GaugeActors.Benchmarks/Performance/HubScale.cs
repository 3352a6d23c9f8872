using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;
using GaugeActors.Devices;
using GaugeActors.Hub.Storage;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>The <c>hub</c> command on SQLite, in a process of its own, with a thousand stations that each hold a long poll and upload over HTTP.</summary>
internal sealed partial class HubScale : IDisposable
{
    private const int Stations = 1000, PacksEach = 100, AtOnce = 32, Rounds = 3;

    // A sample of what stations learn, which goes with every stay that has ended.
    private static readonly byte[] Learning = RandomBytes(1500);

    private readonly Process _process;
    private readonly HttpClient _http = new() { Timeout = Timeout.InfiniteTimeSpan };
    private readonly CancellationTokenSource _ending = new();

    private HubScale(string folder) => _process = Process.Start(
        new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "GaugeActors.Cli.dll"), "hub", "--data", folder, "--urls", "http://127.0.0.1:0"]) { RedirectStandardOutput = true })!;

    public static async IAsyncEnumerable<Row> MeasureAsync(Scratch scratch)
    {
        using HubScale small = await StartAsync(scratch), large = await StartAsync(scratch);
        await small.UploadAsync(Stations / 10, round: 0);
        var waits = Enumerable.Range(0, Stations).Select(station => large._http.GetAsync($"{UplinkWire.WaitRoute}?station={Name(station)}&after=0&seconds=600", large._ending.Token)).ToList();
        await large.UploadAsync(Stations, round: 0);

        using var raw = HubDatabase.Open(null, scratch.NewFolder());
        InsertRaw(raw, round: 0);
        var (hubSeconds, rawSeconds) = (0.0, 0.0);
        for (var round = 1; round <= Rounds; round++)
            (hubSeconds, rawSeconds) = (hubSeconds + await large.UploadAsync(Stations, round), rawSeconds + InsertRaw(raw, round));

        // The count is the hub's own sum, so a stay that was dropped or doubled would show.
        var last = await large._http.GetFromJsonAsync<JsonElement>($"/api/packs/{Stay(Stations - 1, PacksEach - 1, Rounds).PackId}");
        var online = (await large._http.GetFromJsonAsync<JsonElement[]>("/api/stations"))!.Count(station => station.GetProperty("online").GetBoolean());
        if (Math.Abs(last.GetProperty("chargedAh").GetDouble() - (Rounds + 1)) > 1e-6 || online != Stations || waits.Exists(wait => wait.IsCompleted))
            throw new InvalidOperationException($"The hub has {online} stations online, and {last}.");

        const double Stays = Rounds * Stations * PacksEach;
        yield return Row.Compare("Stays stored a second at the hub", Stays / hubSeconds, "Raw batched inserts", Stays / rawSeconds, "/s", least: 0.3);
        foreach (var (what, path) in new[] { ("A page of the fleet's list", "/api/packs?limit=100"), ("A search", "/api/packs?limit=100&search=0042") })
        {
            var (ofLarge, ofSmall) = (new List<double>(), new List<double>());
            for (var turn = 0; turn < 300; turn++)
            {
                ofLarge.Add(await large.TimeAsync(path));
                ofSmall.Add(await small.TimeAsync(path));
            }

            yield return Row.Compare($"{what}, at 100,000 packs", ofLarge.Order().ElementAt(150), "At 10,000", ofSmall.Order().ElementAt(150), "ms", most: 2);
        }

        large._process.Refresh();
        yield return Row.Of("The hub's peak memory, with 1,000 stations and 100,000 packs", large._process.PeakWorkingSet64 / 1e6, "MB", most: 1000);
    }

    public void Dispose()
    {
        _ending.Cancel();
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        _http.Dispose();
        _ending.Dispose();
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+")]
    private static partial Regex Address();

    private static async Task<HubScale> StartAsync(Scratch scratch)
    {
        var hub = new HubScale(scratch.NewFolder());
        while (hub._http.BaseAddress is null)
        {
            var line = await hub._process.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException("The hub did not start.");
            hub._http.BaseAddress = Address().Match(line) is { Success: true } found ? new Uri(found.Value) : null;
        }

        _ = hub._process.StandardOutput.ReadToEndAsync();
        return hub;
    }

    private static string Name(int station) => $"station-{station}";

    private static byte[] RandomBytes(int count)
    {
        var bytes = new byte[count];
        new Random(1).NextBytes(bytes);
        return bytes;
    }

    // Each round, a station has the packs of its neighbour before. A pack is charged 1 Ah there, and was discharged as much on the way.
    private static StayReport Stay(int station, int place, int round) => new()
    {
        PackId = $"{(station + Stations - round) % Stations:D4}-{place:D2}-PACK",
        Id = ((ulong)round + 1) * 0x9E37_79B9_7F4A_7C15,
        Station = Name(station),
        Bay = $"B{place}",
        Chip = "bq26220",
        StartedAtMs = 1_790_000_000_000 + round * 14_400_000L,
        DurationMs = 7_200_000,
        IsTimeSure = true,
        HasEnded = true,
        ChargedAh = 1,
        Counters = new()
        {
            First = new() { Charge = 5000 * round, Discharge = 5000 * round, ResetFlag = false },
            Last = new() { Charge = 5000 * (round + 1), Discharge = 5000 * round, ResetFlag = false },
            Scale = new CounterScale { AhPerCount = 0.0002, Bits = 16, MaxCurrentA = 5 },
        },
        Figures = new() { SocPercent = 99, MarginPercent = 2, RemainingAh = 1.8f, FullAh = 1.82f, FullMarginAh = 0.08f, DesignCapacityAh = 2, CapacityHealthPercent = 75 + place / 4f, VoltageV = 4.18f, TemperatureC = 26 },
    };

    // The same stays and learning into the same tables, in transactions as large as the hub's own, with nothing read or added up.
    private static double InsertRaw(HubDatabase database, int round)
    {
        var batches = Enumerable.Range(0, Stations * PacksEach).Select(index => Stay(index / PacksEach, index % PacksEach, round))
            .Select(stay => (Stay: new object?[] { stay.PackId, stay.Station, (long)stay.Id, UplinkWire.ToBytes(stay) }, Learning: new object?[] { stay.PackId, stay.Station, stay.EndedAtMs, Learning }))
            .Chunk(AtOnce * PacksEach).ToList();
        var watch = Stopwatch.StartNew();
        foreach (var batch in batches)
        {
            database.Write(session =>
            {
                session.RunEach("INSERT INTO stays VALUES (@0, @1, @2, @3)", [.. batch.Select(row => row.Stay)]);
                session.RunEach("INSERT OR REPLACE INTO learning VALUES (@0, @1, @2, @3)", [.. batch.Select(row => row.Learning)]);
                return 0;
            });
        }

        return watch.Elapsed.TotalSeconds;
    }

    private async Task<double> UploadAsync(int stations, int round)
    {
        var bodies = Enumerable.Range(0, stations).Select(station => (Station: station, Body: UplinkWire.Encode(new Upload
        {
            Station = Name(station),
            Stays = [.. Enumerable.Range(0, PacksEach).Select(place => Stay(station, place, round) with { Learning = Learning })],
            Status = new() { Bays = PacksEach, Packs = PacksEach, ReadyPacks = PacksEach / 2 },
        }))).ToList();

        var watch = Stopwatch.StartNew();
        await Parallel.ForEachAsync(bodies, new ParallelOptions { MaxDegreeOfParallelism = AtOnce }, async (upload, cancel) =>
        {
            using var content = new ByteArrayContent(upload.Body) { Headers = { ContentType = new(UplinkWire.MediaType) } };
            using var answer = await _http.PostAsync($"{UplinkWire.UploadRoute}?station={Name(upload.Station)}", content, cancel);
            answer.EnsureSuccessStatusCode();
        });
        return watch.Elapsed.TotalSeconds;
    }

    private async Task<double> TimeAsync(string path)
    {
        var watch = Stopwatch.StartNew();
        await _http.GetByteArrayAsync(path);
        return watch.Elapsed.TotalMilliseconds;
    }
}
