using System.Net.ServerSentEvents;
using System.Text.Json;
using GaugeActors.Numbers;
using GaugeActors.Tests.Hub;
using GaugeActors.Web.Json;

namespace GaugeActors.Tests.Http;

public sealed class RoundingTests
{
    [Theory]
    [InlineData("voltageV", 5.8500000000000005, 5.85)]
    [InlineData("socPercent", 81.23456, 81.23)]
    [InlineData("temperature_c", 24.850000000000023, 24.85)]
    [InlineData("fullAh", 1.8234567, 1.8235)]
    [InlineData("remainingAh", 0.00212345678, 0.0021235)]
    [InlineData("currentA", -0.00000312345, -0.000003123)]
    [InlineData("currentA", -5.55e-17, 0)]
    [InlineData("secondsToFull", 1234.567, 1235)]
    [InlineData("updateSeconds", 0.1, 0.1)]
    [InlineData("chargedAh", 0.30000000000000004, 0.3)]
    [InlineData("gaugeactors_pack_state_of_charge_ratio", 0.8123000000000001, 0.8123)]
    public void A_figure_is_rounded_by_the_unit_in_its_name(string name, double value, double rounded) =>
        Assert.Equal(BitConverter.DoubleToInt64Bits(rounded), BitConverter.DoubleToInt64Bits(Rounding.For(name).Apply(value)));

    [Theory]
    [InlineData("chargedAh")]
    [InlineData("discharged_ah")]
    [InlineData("countedInAh")]
    public void A_total_keeps_each_count_of_the_finest_chip(string name)
    {
        const double CountAh = 1.085e-9;
        foreach (var startAh in new[] { 0, 0.999_999_9, 9_999.999_999_9, 99_999.999_999_9 })
        {
            var totals = Enumerable.Range(0, 200).Select(count => startAh + count * CountAh).ToList();
            var shown = totals.ConvertAll(total => Rounding.For(name).Apply(total));
            Assert.All(totals, (total, index) => Assert.Equal(total, shown[index], CountAh / 2));
            Assert.Equal(shown.Distinct().Order(), shown);
        }
    }

    [Fact]
    public void Floats_lists_and_named_figures_are_rounded_too()
    {
        IReadOnlyList<double> volts = [3.3 + 1e-15];
        IReadOnlyDictionary<string, double> seconds = new Dictionary<string, double> { ["Hill"] = 1234.56 };
        Assert.Equal(
            """{"dischargedWh":123456.7,"fullAh":null,"cellVoltagesV":[3.3],"runSeconds":{"Hill":1235}}""",
            JsonSerializer.Serialize(new { DischargedWh = 123456.7f, FullAh = (float?)null, CellVoltagesV = volts, RunSeconds = seconds }, ApiJson.Answers));
    }

    [Fact]
    public async Task No_route_of_a_busy_station_gives_float_noise()
    {
        await using var host = await HostedStation.StartAsync(
            "swaps.out-timeout = 1d\n timers.update = 5s\n loads-a.hill = 0.7", new ScriptedPack("S1", cells: 13).WithCell(4, 3.77));
        await host.UntilAsync(async () => (await host.GetAsync("api/ready")).GetProperty("ready").GetInt32() > 0);
        await using var events = SseParser.Create(await host.Http.GetStreamAsync("api/events")).EnumerateAsync(host.Timeout).GetAsyncEnumerator();
        foreach (var bay in host.Rig.Bays.Where(bay => bay.Chip is not null))
            ((Simulation.ModelCell)bay.Chip!.Cell).Draw(0.377);
        await host.UntilAsync(async () => (await host.GetAsync("api/packs")).EnumerateArray().Count(pack => pack.GetProperty("dischargedAh").GetDouble() > 0.003) >= 2);
        FloatNoise.AssertNone("a new budget", (await host.ActAsync("api/power-budget", new { budgetW = 100 / 3.0 })).GetRawText());
        FloatNoise.AssertNone("a new swap", (await host.ActAsync("api/swaps", new { id = "s1", order = "outThenIn" })).GetRawText());
        for (var count = 0; count < 20 && await events.MoveNextAsync(); count++)
            FloatNoise.AssertNone(events.Current.EventType, events.Current.Data);

        var ids = (await host.GetAsync("api/packs")).EnumerateArray().Select(pack => pack.GetProperty("id").GetString()!);
        Assert.InRange(await WalkAsync(host.Http, [.. ids, "s1"]), 25, 200);
    }

    [Fact]
    public async Task No_route_of_a_hub_gives_float_noise()
    {
        await using var hub = await HostedHub.StartAsync();
        await hub.AddFleetAsync();
        await hub.UploadAsync(
            "north", status: null,
            hub.Stay("worn", 30) with { ChargedAh = 0.1 + 0.2 },
            hub.Stay("new", 1, figures: new() { SocPercent = 100 / 3f, RemainingAh = 2 / 3f, FullAh = 1.9f }) with { DischargedAh = 1 / 3.0 });
        Assert.InRange(await WalkAsync(hub.Http, [HostedHub.OddId, "worn", "new"]), 12, 200);
    }

    // Gets each route that the server describes, with each id. Returns how many answered.
    private static async Task<int> WalkAsync(HttpClient http, string[] ids)
    {
        var routes = JsonElement.Parse(await http.GetStringAsync("openapi.json")).GetProperty("paths").EnumerateObject()
            .Where(route => route.Value.TryGetProperty("get", out _) && route.Name != "/api/events");
        var answered = 0;
        foreach (var path in routes.SelectMany(route => ids.Select(id => route.Name[1..].Replace("{id}", Uri.EscapeDataString(id), StringComparison.Ordinal))).Distinct())
        {
            using var response = await http.GetAsync(path == "api/hand-out" ? $"{path}?loadA=0.7" : path);
            Assert.True(response.IsSuccessStatusCode || response.StatusCode == System.Net.HttpStatusCode.NotFound, $"{path}: {response.StatusCode}");
            FloatNoise.AssertNone(path, await response.Content.ReadAsStringAsync());
            answered += response.IsSuccessStatusCode ? 1 : 0;
        }

        return answered;
    }
}
