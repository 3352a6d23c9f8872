using System.Net;
using System.Net.Http.Json;
using System.Text.Json;

namespace GaugeActors.Tests.Cli;

public sealed class RunTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task The_simulated_station_serves_its_packs_stops_in_order_and_carries_on()
    {
        Skip.If(OperatingSystem.IsWindows(), "It sends a Unix signal.");
        Dictionary<string, double> before;
        using (var station = await RunningStation.StartAsync("--data", _folder.Path, "--speed", "300"))
        {
            Assert.Contains("simulated", station.Greeting);
            var packs = await station.PacksAsync(packs => packs.Length == 12 && packs.Sum(Throughput) > 0.5);
            before = packs.ToDictionary(pack => pack.GetProperty("id").GetString()!, Throughput);

            var pack = await station.Http.GetFromJsonAsync<JsonElement>($"/api/packs/{packs[0].GetProperty("id")}");
            Assert.Superset(
                new HashSet<string> { "id", "bay", "stale", "measuredAt", "socPercent", "remainingAh", "fullAh", "voltageV", "currentA", "temperatureC", "cycleCount" },
                pack.EnumerateObject().Select(property => property.Name).ToHashSet());
            Assert.Equal(HttpStatusCode.NotFound, (await station.Http.GetAsync("/api/packs/nobody")).StatusCode);
            Assert.Equal(0, await station.StopAsync());
        }

        using var again = await RunningStation.StartAsync("--data", _folder.Path, "--speed", "1");
        await again.PacksAsync(packs => packs.Length == 12);
        foreach (var (id, throughput) in before)
            Assert.InRange(Throughput(await again.Http.GetFromJsonAsync<JsonElement>($"/api/packs/{id}")), throughput, double.MaxValue);
    }

    [Theory]
    [InlineData("gauge-actors { timers.updat = 1s }", "gauge-actors.timers.updat: unknown key")]
    [InlineData("gauge-actor { }", "Did you mean \"gauge-actors\"?")]
    [InlineData("gauge-actors {\n timers { update = 1s\n}", "line 1: this { is never closed")]
    [InlineData("gauge-actors { }\n}", "line 2: this } closes nothing")]
    [InlineData("gauge-actors { timers.update = 1s }", "expected at least one bay")]
    [InlineData("", "expected a gauge-actors section")]
    public async Task A_wrong_configuration_is_refused_at_start(string hocon, string message)
    {
        var result = await Command.RunAsync("run", "--config", _folder.Write("station.conf", hocon), "--data", _folder["data"]);
        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Error);
        Assert.False(Directory.Exists(_folder["data"]));
    }

    [SkippableFact]
    public async Task A_token_from_the_environment_guards_the_station_and_stays_out_of_its_JSON_log()
    {
        Skip.If(OperatingSystem.IsWindows(), "It sends a Unix signal.");
        const string Token = "a-token-for-this-test";
        using var station = await RunningStation.StartWithAsync([("GAUGEACTORS_TOKEN", Token)], "--data", _folder.Path, "--simulate", "1", "--log-format", "json");
        Assert.Equal(HttpStatusCode.Unauthorized, (await station.Http.GetAsync("/api/packs")).StatusCode);
        station.Http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        var id = (await station.PacksAsync(packs => packs.Length == 1))[0].GetProperty("id").GetString();
        (await station.Http.PostAsJsonAsync($"/api/packs/{id}/quarantine", new { reason = "dented" })).EnsureSuccessStatusCode();
        Assert.Equal(0, await station.StopAsync());

        var lines = (await station.Output).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line));
        Assert.Equal(id, lines.Single(line => line.GetProperty("EventId").GetInt32() == 8).GetProperty("State").GetProperty("PackId").GetString());
        Assert.DoesNotContain(Token, station.Greeting + await station.Output);
    }

    // The station has no bays, so it could not go on to bind an address even if the check were gone.
    [Theory]
    [InlineData("http://0.0.0.0:5080", "", "needs a token. Set GAUGEACTORS_TOKEN")]
    [InlineData("http://127.0.0.1:0;http://*:5080", "", "needs a token")]
    [InlineData("http://[::]:5080", "", "needs a token")]
    [InlineData("http://loopback:5080", "", "needs a token")]
    [InlineData("http://[::1]:5080;http://localhost:5080", "", "at least one bay")]
    [InlineData("http://0.0.0.0:5080", "http.token-file = token.txt", "at least one bay")]
    [InlineData("http://0.0.0.0:5080", "http.token-file = missing.txt", "gauge-actors.http.token-file: ")]
    [InlineData("http://0.0.0.0:5080", "http.token = short", "at least 16")]
    public async Task An_address_beyond_loopback_needs_a_good_token(string urls, string http, string message)
    {
        _folder.Write("token.txt", "a-token-for-this-test\n");
        var result = await Command.RunAsync("run", "--urls", urls, "--config", _folder.Write("station.conf", $"gauge-actors {{\n timers.update = 1s\n {http}\n }}"));
        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Error);
    }

    [Fact]
    public async Task A_damaged_journal_is_named_and_left_as_it_is()
    {
        var journal = _folder.Write("journal.db", "This is not a database, and it must not be overwritten.");
        var result = await Command.RunAsync("run", "--data", _folder.Path);
        Assert.Equal(1, result.Status);
        Assert.Contains(journal, result.Error);
        Assert.StartsWith("This is not", File.ReadAllText(journal));
    }

    private static double Throughput(JsonElement pack) => pack.GetProperty("chargedAh").GetDouble() + pack.GetProperty("dischargedAh").GetDouble();
}
