using System.Net.Http.Json;
using System.Text.Json;

namespace GaugeActors.Tests.Cli;

public sealed class HubCommandTests
{
    [Fact]
    public async Task With_no_configuration_it_serves_from_sqlite_and_stops_in_order()
    {
        using var folder = new TempFolder();
        using var hub = await RunningStation.StartHubAsync("--data", folder.Path);
        Assert.Contains($"the database in {folder.Path}", hub.Greeting);
        Assert.Equal("[]", await hub.Http.GetStringAsync("api/stations"));
        Assert.Contains("GaugeActors hub", await hub.Http.GetStringAsync(""));

        var second = await Command.RunAsync("hub", "--data", folder["second"], "--urls", hub.Http.BaseAddress!.ToString());
        Assert.Equal(1, second.Status);
        Assert.Matches("^error: .*already in use.*\n$", second.Error);

        Assert.Equal((0, "Stopped.\n"), (await hub.StopAsync("INT"), await hub.Output));
        Assert.True(File.Exists(folder["hub.db"]));
    }

    [Theory]
    [InlineData("", "--urls http://0.0.0.0:0", 2, "needs a token")]
    [InlineData("gauge-actors.hub.foldr = x", "", 2, "gauge-actors.hub.foldr")]
    [InlineData("", "--speed 10", 2, "goes with --simulate")]
    [InlineData("gauge-actors.hub.database = \"Host=127.0.0.1\"", "--simulate", 2, "--simulate: ")]
    [InlineData("", "", 1, "database can't be opened")]
    public async Task What_is_wrong_is_said_in_one_line(string hocon, string args, int status, string error)
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["hub.conf"], $"gauge-actors.hub.uploads-per-second = 5\n{hocon}");
        File.WriteAllText(folder["hub.db"], "This is some other file, and it is no database.");

        var hub = await Command.RunAsync(["hub", "--config", folder["hub.conf"], "--data", folder.Path, .. args.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.Equal(status, hub.Status);
        Assert.Contains(error, Assert.Single(hub.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }

    [Fact]
    public async Task Simulated_packs_of_both_kinds_travel_between_three_stations()
    {
        using var folder = new TempFolder();
        using var hub = await RunningStation.StartHubAsync("--data", folder.Path, "--simulate", "--speed", "600");
        JsonElement[] packs = [];
        HashSet<string?> travelled = [];
        await Wait.UntilAsync(async () =>
        {
            await Task.Delay(500);
            packs = [.. (await hub.Http.GetFromJsonAsync<JsonElement>("api/packs")).GetProperty("packs").EnumerateArray()];
            travelled.UnionWith(packs.Where(pack => pack.GetProperty("stays").GetInt32() > 1 && pack.GetProperty("chargedAh").GetDouble() > 0).Select(pack => pack.GetProperty("chip").GetString()));
            return travelled.Count == 2 && packs.Any(pack => pack.GetProperty("dischargedAh").GetDouble() > 0.2);
        });

        Assert.Equal(3, (await hub.Http.GetFromJsonAsync<JsonElement[]>("api/stations"))!.Count(station => station.GetProperty("online").GetBoolean()));
        Assert.All(packs, pack => Assert.Equal(JsonValueKind.Null, pack.GetProperty("inTwoPlaces").ValueKind));
        Assert.Equal(0, await hub.StopAsync());
    }
}
