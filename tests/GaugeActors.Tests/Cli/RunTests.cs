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
        double[] before;
        using (var station = await RunningStation.StartAsync("--data", _folder.Path, "--speed", "300"))
        {
            Assert.Contains("simulated", station.Greeting);
            var packs = await station.PacksAsync(packs => packs.Length == 12 && packs.Sum(Throughput) > 0.5);
            before = [.. packs.Select(Throughput)];

            var pack = await station.Http.GetFromJsonAsync<JsonElement>($"/api/packs/{packs[0].GetProperty("id")}");
            Assert.Superset(
                new HashSet<string> { "id", "bay", "stale", "measuredAt", "socPercent", "remainingAh", "fullAh", "voltageV", "currentA", "temperatureC", "cycleCount" },
                pack.EnumerateObject().Select(property => property.Name).ToHashSet());
            Assert.Equal(HttpStatusCode.NotFound, (await station.Http.GetAsync("/api/packs/nobody")).StatusCode);
            Assert.Equal(0, await station.StopAsync());
        }

        using var again = await RunningStation.StartAsync("--data", _folder.Path, "--speed", "1");
        Assert.All(await again.PacksAsync(packs => packs.Length == 12), (pack, index) => Assert.True(Throughput(pack) >= before[index]));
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
