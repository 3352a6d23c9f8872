using System.Net.ServerSentEvents;
using System.Text.Json;
using GaugeActors.Devices;
using static GaugeActors.Tests.Http.HostedStation;

namespace GaugeActors.Tests.Http;

public sealed class ChargingRouteTests
{
    private readonly ScriptedPack _pack = new ScriptedPack("S1", cells: 13).WithCell(4, 3.75);

    [Fact]
    public async Task A_pack_shows_its_cells_and_its_limits_and_one_without_cells_shows_null()
    {
        await using var host = await StartAsync("", _pack);
        await SeeMetricAsync(host, "pack_charging_allowed{bay=\"S1\"} 1");

        var pack = await host.GetAsync($"api/packs/{_pack.Id}");
        Assert.Equal(_pack.Reading.CellVoltagesV, pack.GetProperty("cellVoltagesV").Deserialize<double[]>());
        Assert.Equal(("[24,27]", "[]"), (Text(pack, "temperaturesC"), Text(pack, "alarms")));
        var charging = pack.GetProperty("charging");
        Assert.Equal(("true", "null", "0.75"), (Text(charging, "allowed"), Text(charging, "reason"), Text(charging, "limitA")));
        Assert.InRange(charging.GetProperty("limitV").GetDouble(), 50, 54.61);

        var plain = await host.GetAsync($"api/packs/{host.PackId}");
        Assert.Equal(("null", "null", "[]"), (Text(plain, "cellVoltagesV"), Text(plain, "temperaturesC"), Text(plain, "alarms")));

        await SeeMetricAsync(host, "pack_cell_voltage_volts{bay=\"S1\",cell=\"4\"} 3.75");
        await SeeMetricAsync(host, "pack_cell_voltage_volts{bay=\"S1\",cell=\"13\"} 3.8");
        await SeeMetricAsync(host, "pack_cell_spread_volts{bay=\"S1\"} 0.05");
        await SeeMetricAsync(host, "pack_sensor_temperature_celsius{bay=\"S1\",sensor=\"2\"} 27");
        await SeeMetricAsync(host, "pack_charging_limit_amperes{bay=\"S1\"} 0.75");
        Assert.DoesNotMatch("_(cell|sensor)_\\w+{bay=\"A1\"|_alarm{", await host.Http.GetStringAsync("metrics"));
    }

    [Fact]
    public async Task An_alarm_shows_in_the_events_the_metrics_and_the_log_until_the_pack_is_released()
    {
        await using var host = await StartAsync("", _pack);
        var events = SseParser.Create(await host.Http.GetStreamAsync("api/events")).EnumerateAsync(host.Timeout);
        _pack.Raise(Alarm.ShortCircuit);

        var pack = JsonElement.Parse((await events.FirstAsync(item => item.Data.Contains("\"alarms\":[\"shortCircuit\"]", StringComparison.Ordinal))).Data);
        var charging = pack.GetProperty("charging");
        Assert.Equal(("false", "0"), (Text(charging, "allowed"), Text(charging, "limitA")));
        Assert.NotEmpty(charging.GetProperty("reason").GetString()!);
        await SeeMetricAsync(host, "pack_alarm{bay=\"S1\",alarm=\"shortCircuit\"} 1");
        await SeeMetricAsync(host, "pack_lasting_alarm{bay=\"S1\",alarm=\"shortCircuit\"} 1");
        await SeeMetricAsync(host, "pack_charging_allowed{bay=\"S1\"} 0");
        await host.LoggedAsync($"Pack {_pack.Id} in bay S1 has the alarm ShortCircuit.");

        _pack.Raise();
        await host.UntilAsync(async () => Text(await host.GetAsync($"api/packs/{_pack.Id}"), "alarms") == "[]");
        await SeeMetricAsync(host, "pack_charging_stopped{bay=\"S1\",state=\"flagged\"} 1");
        Assert.Equal("[]", Text(await host.ActAsync($"api/packs/{_pack.Id}/release", new { }), "lastingAlarms"));
        await SeeMetricAsync(host, "pack_charging_allowed{bay=\"S1\"} 1");
        await host.LoggedAsync("no longer has the alarm ShortCircuit.");
        Assert.DoesNotContain("_alarm{", await host.Http.GetStringAsync("metrics"));
    }

    [Fact]
    public async Task The_power_budget_can_be_set_and_lifted_while_the_station_runs()
    {
        await using var host = await StartAsync("", _pack);
        Assert.Equal("null", Text(await host.GetAsync("api/power-budget"), "budgetW"));

        Assert.Equal("150", Text(await host.ActAsync("api/power-budget", new { budgetW = 150 }), "budgetW"));
        await SeeMetricAsync(host, "power_budget_watts 150");
        await SeeMetricAsync(host, "power_in_use_watts 100");
        await host.LoggedAsync("The power budget was set to 150 W, from 127.0.0.1.");

        await host.ActAsync("api/power-budget", new { budgetW = 0 });
        await SeeMetricAsync(host, "power_in_use_watts 0");
        await SeeMetricAsync(host, "pack_charging_stopped{bay=\"S1\",state=\"powerBudget\"} 1");

        await host.ActAsync("api/power-budget", new { budgetW = (double?)null });
        await SeeMetricAsync(host, "charger_on{bay=\"S1\"} 1");
        await host.UntilAsync(async () => !(await host.Http.GetStringAsync("metrics")).Contains("power_budget_watts", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_wrong_power_budget_is_refused_and_changes_nothing()
    {
        await using var host = await StartAsync("charging.budget-w = 150", _pack);
        foreach (var body in (string[])["{}", """{"budgetW": "1"}""", """{"budget": 1}"""])
            await AssertProblemAsync(400, "budgetW", await host.PostAsync("api/power-budget", body));
        foreach (var body in (string[])["""{"budgetW": -1}""", """{"budgetW": 1e999}"""])
            await AssertProblemAsync(400, "budget", await host.PostAsync("api/power-budget", body));
        Assert.Equal("150", Text(await host.GetAsync("api/power-budget"), "budgetW"));
    }

    private static string Text(JsonElement json, string field) => json.GetProperty(field).GetRawText();

    private static Task SeeMetricAsync(HostedStation host, string line) =>
        Wait.UntilAsync(async () => (await host.Http.GetStringAsync("metrics")).Contains($"\ngaugeactors_{line}\n", StringComparison.Ordinal), line);
}
