using System.Net;
using System.Text.Json;
using static GaugeActors.Tests.Http.HostedStation;

namespace GaugeActors.Tests.Http;

public sealed class RouteTests
{
    [Fact]
    public async Task An_operator_can_do_everything_over_HTTP()
    {
        await using var host = await StartAsync();
        var pack = $"api/packs/{host.PackId}";
        Assert.Equal("dented", (await host.ActAsync($"{pack}/quarantine", new { reason = "dented" })).GetProperty("quarantine").GetString());
        await AssertProblemAsync(409, "", await host.PostAsync("api/reservations", """{"loadA": 1}"""));
        await host.ActAsync($"{pack}/release", new { });
        Assert.Equal(90, (await host.ActAsync($"{pack}/charge", new { socPercent = 90 })).GetProperty("socPercent").GetDouble(), 0);
        await host.UntilAsync(async () => (await host.GetAsync("api/hand-out?loadA=0.5")).GetArrayLength() == 1);

        var reservation = await host.ActAsync("api/reservations", new { loadA = 0.5, holder = "Ada", seconds = 3600 });
        Assert.Equal("Ada", (await host.GetAsync(pack)).GetProperty("reservedFor").GetString());
        Assert.True((await host.ActAsync($"{pack}/cancel-reservation", new { token = reservation.GetProperty("token") })).GetProperty("isReady").GetBoolean());
        Assert.Equal("reservationEnded", (await host.GetAsync($"{pack}/history?notable=true&limit=1")).GetProperty("entries")[0].GetProperty("kind").GetString());

        await host.ActAsync($"{pack}/full", new { });
        await host.UntilAsync(async () => (await host.GetAsync(pack)).GetProperty("isFull").GetBoolean());
        Assert.Equal(host.PackId, (await host.ActAsync("api/import", await host.GetAsync($"{pack}/export"))).GetProperty("id").GetString());
        await host.LoggedAsync($"Action quarantine on pack {host.PackId} in bay A1, from 127.0.0.1. dented");
    }

    [Fact]
    public async Task Bad_input_gets_a_problem_that_names_the_cause()
    {
        await using var host = await StartAsync();
        var pack = $"api/packs/{host.PackId}";
        foreach (var body in (string[])["", "{", "{}", "null", "[]", """{"socPercent": "x"}""", """{"socPercent": 1, "other": 2}"""])
            await AssertProblemAsync(400, "JSON object", await host.PostAsync($"{pack}/charge", body));
        foreach (var query in (string[])["", "?loadA=", "?loadA=x", "?loadA=1,5", "?loadA=1&loadA=2"])
            await AssertProblemAsync(400, "loadA", await host.Http.GetAsync($"api/hand-out{query}"));

        await AssertProblemAsync(400, "", await host.Http.GetAsync("api/hand-out?loadA=NaN"));
        await AssertProblemAsync(400, "", await host.PostAsync($"{pack}/charge", """{"socPercent": 101}"""));
        await AssertProblemAsync(400, "", await host.PostAsync("api/reservations", """{"loadA": 1, "seconds": 1e300}"""));
        await AssertProblemAsync(400, "$.reason", await host.PostAsync($"{pack}/quarantine", """{"reason": null}"""));
        await AssertProblemAsync(400, "2000", await host.Http.GetAsync($"{pack}/history?limit=2001"));
        await AssertProblemAsync(404, "nobody", await host.PostAsync("api/packs/nobody/full"));
        await AssertProblemAsync(413, "1048576", await host.PostAsync("api/import", new string(' ', 1_100_000)));
        host.Http.DefaultRequestHeaders.TransferEncodingChunked = true;
        await AssertProblemAsync(413, "1048576", await host.PostAsync("api/import", new string(' ', 1_100_000)));
    }

    [Theory]
    [InlineData("=1+1 <script>\"a/b\" #?% Ünï")]
    [InlineData("=a%2Fb")]
    public async Task Any_name_stays_text_and_can_be_reached(string id)
    {
        await using var host = await StartAsync();
        await host.ActAsync($"api/bays/{Uri.EscapeDataString(OddBay)}/pack", new { id });
        var pack = $"api/packs/{Uri.EscapeDataString(id)}";
        await host.UntilAsync(async () => (await host.Http.GetAsync(pack)).IsSuccessStatusCode);
        Assert.Equal(id, (await host.GetAsync($"{pack}/report?x=/")).GetProperty("packId").GetString());
        Assert.Equal(HttpStatusCode.NotFound, (await host.Http.GetAsync("api/packs/%3Da%2Fb")).StatusCode);

        var csv = await host.Http.GetAsync($"{pack}/report.csv");
        Assert.Matches(@"^health-\w+\.csv$", csv.Content.Headers.ContentDisposition!.FileNameStar);
        Assert.Contains($"\n\"'{id.Replace("\"", "\"\"")}\",", await csv.Content.ReadAsStringAsync());
        var labels = $"bay=\"{Escaped(OddBay)}\",id=\"{Escaped(id)}\"";
        await host.UntilAsync(async () => (await host.Http.GetStringAsync("metrics")).Contains(labels, StringComparison.Ordinal));

        static string Escaped(string label) => label.Replace("\\", "\\\\").Replace("\"", "\\\"");
    }

    [Fact]
    public async Task Every_answer_fits_its_OpenAPI_schema_whatever_the_hosts_JSON_settings()
    {
        await using var host = await StartAsync("", new ScriptedPack("S1", cells: 13));
        Assert.Equal("""{"HOST_VALUE":1}""", await host.Http.GetStringAsync("/own"));
        var api = await host.GetAsync("openapi.json");
        Assert.Equal("/gauges", api.GetProperty("servers")[0].GetProperty("url").GetString());
        await host.UntilAsync(async () => (await host.GetAsync("api/ready")).GetProperty("ready").GetInt32() > 0);
        await host.ActAsync("api/swaps", new { id = host.PackId, order = "outThenIn" });
        var checkedRoutes = 0;
        foreach (var path in api.GetProperty("paths").EnumerateObject())
        {
            if (!path.Value.TryGetProperty("get", out var get) || !get.GetProperty("responses").GetProperty("200").GetProperty("content").TryGetProperty("application/json", out var json))
                continue;
            AssertFits(await host.GetAsync($"{path.Name[1..].Replace("{id}", host.PackId)}?loadA=1"), json.GetProperty("schema"), api.GetProperty("components").GetProperty("schemas"));
            checkedRoutes++;
        }

        Assert.Equal(17, checkedRoutes);
    }

    private static void AssertFits(JsonElement value, JsonElement schema, JsonElement schemas)
    {
        if (schema.TryGetProperty("oneOf", out var nullable))
            AssertFits(value, nullable[value.ValueKind == JsonValueKind.Null ? 0 : 1], schemas);
        else if (schema.TryGetProperty("$ref", out var reference))
            AssertFits(value, schemas.GetProperty(reference.GetString()!.Split('/')[^1]), schemas);
        else if (schema.TryGetProperty("enum", out var choices))
            Assert.Contains(value.GetRawText(), choices.EnumerateArray().Select(choice => choice.GetRawText()));
        else
            Assert.Matches(value.ValueKind switch { JsonValueKind.True or JsonValueKind.False => "boolean", JsonValueKind.Number => "number|integer", var kind => $"(?i){kind}" }, schema.GetProperty("type").GetRawText());

        if (value.ValueKind == JsonValueKind.Array && schema.TryGetProperty("items", out var items))
            Assert.All(value.EnumerateArray(), item => AssertFits(item, items, schemas));
        if (value.ValueKind == JsonValueKind.Object && schema.TryGetProperty("properties", out var fields))
            Assert.All(value.EnumerateObject(), field => AssertFits(field.Value, fields.GetProperty(field.Name), schemas));
        if (value.ValueKind == JsonValueKind.Object && schema.TryGetProperty("required", out var required))
            Assert.All(required.EnumerateArray(), name => Assert.True(value.TryGetProperty(name.GetString()!, out _), $"{name}"));
    }
}
