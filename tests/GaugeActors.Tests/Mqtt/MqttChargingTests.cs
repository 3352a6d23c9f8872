using System.Text.Json.Nodes;
using GaugeActors.Devices;
using GaugeActors.Gauging;
using GaugeActors.Mqtt;
using static GaugeActors.Tests.Mqtt.HomeAssistantTemplates;

namespace GaugeActors.Tests.Mqtt;

public sealed class MqttChargingTests
{
    private const string PackDevice = "homeassistant/device/gaugeactors__pack__pack-S1/config", PackState = "gaugeactors/pack/pack-S1/state";

    private readonly ScriptedPack _pack = new ScriptedPack("S1", cells: 16).WithCell(4, 3.75);

    [SkippableFact]
    public async Task Cells_limits_and_an_alarm_become_entities_of_the_pack_and_its_bay()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var home = await Subscriber.ConnectAsync(broker);
        await using var station = new PublishingStation { Scripted = _pack };
        await station.StartAsync(broker.Port);
        var device = await home.HearJsonAsync(PackDevice, device => device["components"]!["cell16V"] is not null);
        Assert.Equal("diagnostic", (string?)device["components"]!["cell16V"]!["entity_category"]);

        var shown = await RenderAsync(device, await home.HearJsonAsync(PackState, pack => (bool)pack["charging"]!["allowed"]!));
        Assert.Equal(("3.75", "3.8", "0.05", "27"), (shown["cell4V"], shown["cell16V"], shown["cellSpreadV"], shown["temperature2C"]));
        Assert.Equal(("OFF", "OK", "ON", "Allowed", "0.75"), (shown["alarm"], shown["alarms"], shown["chargingAllowed"], shown["chargingReason"], shown["chargingLimitA"]));

        _pack.Raise(Alarm.OverTemperature);
        foreach (var each in new[] { device, await home.HearJsonAsync("homeassistant/device/gaugeactors__bay__S1/config") })
        {
            var state = await home.HearJsonAsync((string)each["state_topic"]!, state => state["alarms"] is JsonArray { Count: > 0 });
            shown = await RenderAsync(each, state);
            Assert.Equal(("ON", "overTemperature", "OFF", "0"), (shown["alarm"], shown["alarms"], shown["chargingAllowed"], shown["chargingLimitA"]));
            Assert.Equal((string?)state["charging"]!["reason"], shown["chargingReason"]);
        }
    }

    [SkippableFact]
    public async Task A_sensor_that_the_pack_no_longer_has_is_deleted()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var home = await Subscriber.ConnectAsync(broker);
        await using var station = new PublishingStation { Scripted = _pack };
        await station.StartAsync(broker.Port);
        await home.HearJsonAsync(PackDevice, device => device["components"]!["temperature2C"] is not null);

        _pack.Reading = _pack.Reading with { TemperaturesC = [27] };
        await home.HearJsonAsync(PackDevice, device => device["components"]!["temperature2C"]?.ToJsonString() == """{"platform":"sensor"}""");
        await home.HearJsonAsync(PackDevice, device => device["components"]!["temperature1C"] is not null && device["components"]!["temperature2C"] is null);
    }

    [SkippableFact]
    public async Task The_power_budget_is_published_as_it_changes_and_announced_again_at_a_birth()
    {
        const string Device = "homeassistant/device/gaugeactors__station/config";
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var home = await Subscriber.ConnectAsync(broker);
        await using var station = new PublishingStation { Scripted = _pack };
        await station.StartAsync(broker.Port);
        await home.HearJsonAsync("gaugeactors/power-budget", budget => budget["budgetW"] is null);

        await station.Station.SetPowerBudgetAsync(150);
        await home.HearAsync("gaugeactors/power-budget", """{"budgetW":150,"inUseW":100}""");
        await home.SendAsync("homeassistant/status", "online");
        Assert.Equal("gaugeactors/power-budget", (string?)(await home.HearJsonAsync(Device, skip: 1))["state_topic"]);
    }

    [Fact]
    public void Discovery_follows_the_number_of_cells_but_not_a_reading_without_them()
    {
        var publish = Publisher();
        Assert.Equal([0], CellsAnnounced(null));
        Assert.Equal([16], CellsAnnounced(16));
        Assert.Empty(CellsAnnounced(16));
        Assert.Empty(CellsAnnounced(null));
        Assert.Equal([16, 13], CellsAnnounced(13));

        int[] CellsAnnounced(int? cells) =>
        [
            .. publish(new PackStatus { Id = "pack-S1", Bay = "S1", CellVoltagesV = cells is { } count ? new double[count] : null })[PackDevice]
                .Select(device => device["components"]!.AsObject().Count(entity => entity.Key is ['c', 'e', 'l', 'l', >= '1' and <= '9', ..])),
        ];
    }

    [SkippableFact]
    public async Task A_long_reason_is_cut_to_fit_and_cells_that_are_not_reported_are_unknown()
    {
        var publish = Publisher();
        var pack = new PackStatus { Id = "pack-S1", Bay = "S1", Charging = new() { State = ChargerState.Quarantined, Reason = "{{ 1 }}" + new string('é', 300) } };
        var sent = publish(pack with { CellVoltagesV = [3.7, 3.8], WeakCell = new() { Number = 1, Cause = WeakCellCause.LostCapacity } });
        var device = sent[PackDevice].Single();

        var shown = await RenderAsync(device, sent[PackState].Single());
        Assert.Equal((pack.Charging.Reason![..255], "1", "lostCapacity"), (shown["chargingReason"], shown["weakCell"], shown["weakCellCause"]));
        shown = await RenderAsync(device, publish(pack)[PackState].Single());
        Assert.Equal(("None", "None", "None"), (shown["cell2V"], shown["cellSpreadV"], shown["weakCell"]));
    }

    // What a pack's status sends, as JSON by topic.
    private static Func<PackStatus, ILookup<string, JsonNode>> Publisher()
    {
        var options = new GaugeMqttOptions { Host = "unused" };
        var (outbox, messages) = (new Outbox(Hours(1), TimeProvider.System), new Messages(options, new Topics(options)));
        return pack =>
        {
            outbox.Post(pack);
            return messages.Of(outbox.Take()!).Where(message => message.Payload.StartsWith('{')).ToLookup(message => message.Topic, message => JsonNode.Parse(message.Payload)!);
        };
    }
}
