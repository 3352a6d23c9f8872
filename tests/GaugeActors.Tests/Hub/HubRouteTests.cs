using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using GaugeActors.Tests.Fleet;
using GaugeActors.Uplink.Protocol;
using static GaugeActors.Tests.Http.HostedStation;
using static GaugeActors.Tests.Hub.HostedHub;

namespace GaugeActors.Tests.Hub;

/// <summary>What the hub's routes answer, on either database.</summary>
public abstract class HubRouteTests(Func<string?> newDatabase)
{
    private const string Users = """
        http.users { ana { role = operator, token = anas-long-secret-token }, screen { token = the-screens-secret-token } }
        """;

    [SkippableFact]
    public async Task A_pack_has_the_fleets_totals_and_a_life_that_adds_up_to_them()
    {
        await using var hub = await StartFleetAsync();

        var pack = await hub.GetAsync(PackPath(OddId));
        Assert.Equal($"{OddId} north A1 False 81.5 2", Fields(pack, "id", "station", "bay", "stale", "socPercent", "stays"));
        Assert.Equal(2.05, pack.GetProperty("chargedAh").GetDouble(), 1e-9);
        Assert.Equal(1.5, pack.GetProperty("dischargedAh").GetDouble(), 1e-9);
        Assert.Equal("south  True", Fields(await hub.GetAsync("api/packs/lost"), "station", "bay", "stale"));

        var life = await AllAsync(hub, $"{PackPath(OddId)}/history?limit=2", "entries", "before", "nextBefore");
        Assert.Equal(["stay north 1 0", "away  0.05 1.5", "stay south 1 0"], life.Select(entry => Fields(entry, "kind", "station", "countedInAh", "countedOutAh")));
        Assert.Equal(Fields(pack, "chargedAh", "dischargedAh"), Fields(life[0], "chargedAh", "dischargedAh"));
        Assert.Equal("away  Away. Nothing counts its charge outside a bay.", Fields((await hub.GetAsync("api/packs/bms/history")).GetProperty("entries")[1], "kind", "countedOutAh", "text"));
        Assert.Equal("twin", Fields((await hub.GetAsync("api/packs/twin/history")).GetProperty("entries")[1], "kind"));

        hub.Clock.Advance(Minutes(1));
        Assert.Equal("A1 True", Fields(await hub.GetAsync(PackPath(OddId)), "bay", "stale"));
    }

    [SkippableFact]
    public async Task Each_list_has_its_packs_and_the_counts_agree()
    {
        await using var hub = await StartFleetAsync();
        await hub.ActAsync("api/packs/bms/quarantine", new { reason = "Dented" });
        await hub.ActAsync("api/packs/bms/quarantine", new { reason = "Recalled" });

        Assert.Equal([OddId, "bms", "lost", "missing", "resting", "twin", "worn"], await IdsAsync(hub, ""));
        Assert.Equal([OddId, "resting", "twin", "worn"], await IdsAsync(hub, "station=north"));
        Assert.Equal(["worn"], await IdsAsync(hub, "list=retire"));
        Assert.Equal(["bms"], await IdsAsync(hub, "list=quarantined"));
        Assert.Equal(["twin"], await IdsAsync(hub, "list=twins"));
        Assert.Equal(["lost", "missing"], await IdsAsync(hub, "list=unseen"));
        Assert.Equal(["lost"], await IdsAsync(hub, "list=unseen&days=100"));

        var fleet = await hub.GetAsync("api/fleet");
        Assert.Equal("7 4 1 1 2 1 5", Fields(fleet, "packs", "inBays", "toRetire", "quarantined", "unseen", "inTwoPlaces", "unknownHealth"));
        Assert.Equal(["65 70 1", "95 100 1"], fleet.GetProperty("health").EnumerateArray().Select(band => Fields(band, "fromPercent", "toPercent", "packs")).Where(band => !band.EndsWith(" 0", StringComparison.Ordinal)));
        Assert.Equal(["north True 2", "south False 1"], (await hub.GetAsync("api/stations")).EnumerateArray().Select(station => Fields(station, "name", "online", "readyPacks")));

        var metrics = await hub.Http.GetStringAsync("metrics");
        Assert.Contains("gaugeactors_hub_station_online{station=\"south\"} 0\n", metrics);
        Assert.Equal(["gaugeactors_hub_station_ready_packs{station=\"north\"} 2"], metrics.Split('\n').Where(line => line.StartsWith("gaugeactors_hub_station_ready", StringComparison.Ordinal)));
        Assert.Contains("gaugeactors_hub_packs_by_health{from=\"0.65\"} 1\n", metrics);
        Assert.Contains("gaugeactors_hub_stay_reports_total 10\n", metrics);
        Assert.Equal("True", Fields(await hub.GetAsync("health"), "isHealthy"));
    }

    [SkippableFact]
    public async Task A_search_finds_each_id_that_starts_or_ends_with_the_text_once()
    {
        await using var hub = await HostedHub.StartAsync(database: newDatabase());
        var (random, letters) = (new Random(5), new[] { "a", "A", "b", "%", "_", "é", "É", "🔋", ":" });
        string[] ids = [.. Enumerable.Range(0, 300).Select(_ => string.Concat(random.GetItems(letters, random.Next(1, 5)))).Distinct()];
        await hub.UploadAsync("north", null, [.. ids.Select(id => hub.Stay(id, 2))]);

        foreach (var text in letters.Concat(["aa", "Éb", "🔋a", "nothing"]))
        {
            var wanted = ids.Where(id => id.StartsWith(text, StringComparison.OrdinalIgnoreCase) || id.EndsWith(text, StringComparison.OrdinalIgnoreCase));
            Assert.Equal(wanted.Order(StringComparer.Ordinal), (await IdsAsync(hub, $"search={Uri.EscapeDataString(text)}", limit: 3)).Order(StringComparer.Ordinal));
        }
    }

    [SkippableFact]
    public async Task An_export_runs_over_many_pages_and_keeps_text_as_text()
    {
        await using var hub = await StartFleetAsync();
        await hub.UploadAsync("north", null, [.. Enumerable.Range(0, 2100).Select(number => hub.Stay($"p{number}", 2))]);
        await hub.ActAsync($"{PackPath(OddId)}/quarantine", new { reason = "@SUM(A1), said Bo" });

        var lines = (await hub.Http.GetStringAsync("api/packs.csv")).Split("\r\n", StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal((2108, 2108), (lines.Length, lines.Distinct().Count()));
        Assert.StartsWith("\"'=1+1/<b>\"\"é%2F\",\"north\",\"A1\",", lines[1]);
        Assert.EndsWith(",12,2.05,1.5,2,\"\",\"'@SUM(A1), said Bo\",", lines[1]);
        Assert.Matches("^id,.*\r\n\"worn\",.*\"fadedCapacity\".*\r\n$", await hub.Http.GetStringAsync("api/packs.csv?list=retire"));
        Assert.Contains("\"away\",,,0.05,1.5,1.05,1.5,", await hub.Http.GetStringAsync($"{PackPath(OddId)}/history.csv"));
        Assert.Contains("\"south\",False,", await hub.Http.GetStringAsync("api/stations.csv"));
    }

    [SkippableFact]
    public async Task An_operators_orders_become_holds_and_are_recorded_and_a_viewer_gives_none()
    {
        await using var hub = await StartFleetAsync(Users);
        await AssertProblemAsync(401, "token", await hub.Http.GetAsync("api/stations"));
        hub.Http.DefaultRequestHeaders.Authorization = new("Bearer", "the-screens-secret-token");
        Assert.Equal("screen False", Fields(await hub.GetAsync("api/hub"), "user", "mayAct"));
        foreach (var path in new[] { "api/packs/worn/release", "api/stations/north/invite", "api/stations/north/revoke" })
            await AssertProblemAsync(403, "viewer", await hub.Http.PostAsJsonAsync(path, new { }));

        hub.Http.DefaultRequestHeaders.Authorization = new("Bearer", "anas-long-secret-token");
        var held = await hub.ActAsync("api/packs/worn/quarantine", new { reason = "Swollen" });
        Assert.Equal(("Swollen", "False"), (Fields(held, "quarantine"), Fields(held.GetProperty("charging"), "allowed")));
        Assert.Equal([("worn", "ana")], (await hub.Node.UploadAsync(new Upload { Station = "south" })).Holds.Select(hold => (hold.PackId, hold.By)));
        hub.Clock.Advance(Minutes(1));
        Assert.Equal("", Fields(await hub.ActAsync("api/packs/worn/release", new { }), "quarantine"));
        Assert.Equal(" Recalled", Fields(await hub.ActAsync("api/packs/new/quarantine?unseen=true", new { reason = "Recalled" }), "station", "quarantine"));

        Assert.Equal(["released ana", "quarantined ana", "stay "], (await hub.GetAsync("api/packs/worn/history")).GetProperty("entries").EnumerateArray().Select(entry => Fields(entry, "kind", "by")));
        var orders = (await AllAsync(hub, "api/orders?limit=1", "entries", "before", "nextBefore")).ConvertAll(order => Fields(order, "by", "text"));
        Assert.Equal(["ana Quarantined pack \"new\": Recalled", "ana Released pack \"worn\".", "ana Quarantined pack \"worn\": Swollen"], [.. orders[..2].Order(), .. orders[2..]]);
    }

    [SkippableFact]
    public async Task With_tokens_a_station_is_heard_from_its_enrolment_until_it_is_revoked()
    {
        await using var hub = await HostedHub.StartAsync(Users, newDatabase());
        hub.Http.DefaultRequestHeaders.Authorization = new("Bearer", "anas-long-secret-token");
        var credential = new string('c', 40);
        async Task<HttpStatusCode> SendAsync<T>(string route, T message)
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, $"{route[1..]}?station=east") { Headers = { Authorization = new("Bearer", credential) } };
            request.Content = new ByteArrayContent(UplinkWire.Encode(message)) { Headers = { ContentType = new(UplinkWire.MediaType) } };
            return (await hub.Http.SendAsync(request)).StatusCode;
        }

        Task<HttpStatusCode> UploadAsync() => SendAsync(UplinkWire.UploadRoute, new Upload { Station = "east" });
        async Task<string> EnrolmentAsync() => Fields(await hub.GetAsync("api/stations/east"), "enrolment");

        await hub.ActAsync("api/stations/east/invite", new { hours = 1 });
        Assert.Equal((HttpStatusCode.Unauthorized, "invited"), (await UploadAsync(), await EnrolmentAsync()));
        hub.Clock.Advance(Minutes(61));
        Assert.Equal("none", await EnrolmentAsync());

        var code = Fields(await hub.ActAsync("api/stations/east/invite", new { }), "code");
        Assert.Equal(HttpStatusCode.NoContent, await SendAsync(UplinkWire.EnrolRoute, new Enrolment { Station = "east", Code = code, Credential = credential }));
        Assert.Equal((HttpStatusCode.OK, "enrolled"), (await UploadAsync(), await EnrolmentAsync()));

        hub.Clock.Advance(Minutes(1));
        Assert.Equal("revoked False", Fields(await hub.ActAsync("api/stations/east/revoke", new { }), "enrolment", "online"));
        Assert.Equal(HttpStatusCode.Unauthorized, await UploadAsync());
        var orders = await hub.GetAsync("api/orders");
        Assert.Equal("ana Revoked station \"east\".", Fields(orders.GetProperty("entries")[0], "by", "text"));
        Assert.DoesNotContain(code, orders.ToString());
    }

    [SkippableFact]
    public async Task A_wrong_request_is_told_why_and_changes_nothing()
    {
        await using var hub = await StartFleetAsync();
        (int Status, string Detail, string Path, object? Body)[] cases =
        [
            (404, "No pack \"nobody\"", "api/packs/nobody", null),
            (404, "No pack", "api/packs/nobody/history.csv", null),
            (404, "No pack", "api/packs/nobody/quarantine", new { reason = "Mistyped" }),
            (404, "no station \"west\"", "api/stations/west/revoke", new { }),
            (400, "a reason", "api/packs/worn/quarantine", new { reason = " " }),
            (400, "hours: expected", "api/stations/west/invite", new { hours = 1e300 }),
            (400, "limit: expected", "api/packs?limit=0", null),
            (400, "after: expected", "api/packs?after=worn", null),
            (400, "search: expected", "api/packs?search=%00", null),
            (400, "list: expected retire", "api/packs.csv?list=old", null),
            (400, "days: expected", "api/packs?list=unseen&days=NaN", null),
            (400, "only one of", "api/packs?search=a&list=retire", null),
            (409, "at station \"north\", which has it in bay A1", "api/packs/worn/charge", new { socPercent = 50 }),
            (409, "last seen at station \"south\"", "api/packs/lost/full", new { }),
            (409, "needs its bay", "api/packs/worn/cancel-reservation", new { token = "t" }),
        ];
        foreach (var (status, detail, path, body) in cases)
            await AssertProblemAsync(status, detail, await (body is null ? hub.Http.GetAsync(path) : hub.Http.PostAsJsonAsync(path, body)));

        Assert.Empty((await hub.GetAsync("api/orders")).GetProperty("entries").EnumerateArray());
    }

    private static string Fields(JsonElement item, params string[] names) => string.Join(' ', names.Select(name => item.GetProperty(name).ToString()));

    private static async Task<List<JsonElement>> AllAsync(HostedHub hub, string path, string items, string key, string nextKey)
    {
        List<JsonElement> all = [];
        for (var from = ""; from is not null;)
        {
            var page = await hub.GetAsync(path + from);
            all.AddRange(page.GetProperty(items).EnumerateArray());
            from = Fields(page, nextKey) is { Length: > 0 } next ? $"&{key}={Uri.EscapeDataString(next)}" : null;
        }

        return all;
    }

    private static async Task<IEnumerable<string>> IdsAsync(HostedHub hub, string filter, int limit = 1) =>
        (await AllAsync(hub, $"api/packs?limit={limit}&{filter}", "packs", "after", "next")).Select(pack => Fields(pack, "id"));

    private async Task<HostedHub> StartFleetAsync(string hocon = "")
    {
        var hub = await HostedHub.StartAsync(hocon, newDatabase());
        await hub.AddFleetAsync();
        return hub;
    }
}

public sealed class SqliteHubRouteTests() : HubRouteTests(() => null)
{
    [Fact]
    public async Task The_api_is_described_under_its_prefix()
    {
        await using var hub = await HostedHub.StartAsync();
        var document = await hub.GetAsync("openapi.json");
        Assert.Equal("/fleet", document.GetProperty("servers")[0].GetProperty("url").GetString());
        Assert.Contains("\"search\"", document.GetProperty("paths").GetProperty("/api/packs").ToString());
    }
}

[Collection(nameof(RunAlone))]
public sealed class PostgresHubRouteTests(Postgres postgres) : HubRouteTests(postgres.NewDatabase);
