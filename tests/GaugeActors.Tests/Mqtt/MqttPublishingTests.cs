using System.Text.RegularExpressions;

namespace GaugeActors.Tests.Mqtt;

public sealed class MqttPublishingTests
{
    [SkippableFact]
    public async Task Devices_states_and_findings_are_published_and_devices_again_at_a_birth()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var home = await Subscriber.ConnectAsync(broker);
        await using var station = new PublishingStation();
        await station.StartAsync(broker.Port);
        await home.HearAsync($"{station.PackTopic}/availability", "online");
        await home.HearAsync("gaugeactors/status", "online");

        foreach (var topic in new[] { station.PackDiscovery, "homeassistant/device/gaugeactors__bay__A1/config" })
        {
            var device = await home.HearJsonAsync(topic);
            var state = (await home.HearJsonAsync((string)device["state_topic"]!)).AsObject();
            var fields = Regex.Matches(device["components"]!.ToJsonString(), @"value_json\.(\w+)");
            Assert.NotEmpty(fields);
            Assert.All(fields, field => Assert.True(state.ContainsKey(field.Groups[1].Value), field.Value));
            foreach (var availability in device["availability"]!.AsArray())
                await home.HearAsync((string)availability!["topic"]!, "online");
        }

        await station.Station.SetChargeAsync(station.PackId, 80);
        await home.HearJsonAsync($"{station.PackTopic}/event", finding => (string?)finding["event_type"] == "chargeSet");
        await home.HearJsonAsync($"{station.PackTopic}/state", pack => (double?)pack["socPercent"] is > 79 and < 81);
        await home.HearJsonAsync("gaugeactors/bay/A1/state", bay => (double?)bay["socPercent"] is > 79 and < 81);
        Assert.All(home.Heard.All, message => FloatNoise.AssertNone(message.Topic, message.Payload));

        var announced = home.Heard.All.Count(message => message.Topic == station.PackDiscovery);
        await home.SendAsync("homeassistant/status", "online");
        await home.HearJsonAsync(station.PackDiscovery, skip: announced);

        await station.StopAsync();
        await home.HearAsync("gaugeactors/status", "offline");
    }

    [SkippableFact]
    public async Task A_stale_or_pulled_pack_is_offline_and_one_that_is_long_gone_leaves_no_trace()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var home = await Subscriber.ConnectAsync(broker);
        await home.SendAsync("gaugeactors/pack/before-a-crash/state", "{}", retain: true);
        await home.SendAsync("gaugeactors/pack/before-a-crash/availability", "online", retain: true);
        await using var station = new PublishingStation();
        await station.StartAsync(broker.Port, options => options.ForgetAfter = Seconds(1));
        var availability = $"{station.PackTopic}/availability";
        await home.HearAsync(availability, "online");

        station.Bus.IsBroken = true;
        await home.HearJsonAsync($"{station.PackTopic}/state", pack => (bool)pack["stale"]!);
        Assert.Equal("offline", home.Heard.All.Last(message => message.Topic == availability).Payload);
        var timesOnline = home.Heard.All.Count(message => (message.Topic, message.Payload) == (availability, "online"));
        station.Bus.IsBroken = false;
        await home.HearAsync(availability, "online", skip: timesOnline);

        station.Bay.Pull();
        await home.HearJsonAsync($"{station.PackTopic}/state", pack => pack["bay"] is null);
        Assert.Equal("offline", home.Heard.All.Last(message => message.Topic == availability).Payload);

        await home.HearAsync(station.PackDiscovery, "");
        await home.HearAsync(availability, "");
        await home.HearAsync("homeassistant/device/gaugeactors__pack__before-a-crash/config", "");
        await home.HearAsync("gaugeactors/pack/before-a-crash/availability", "");
        Assert.Equal(["gaugeactors/bay/A1/availability", "gaugeactors/bay/A1/state", "gaugeactors/power-budget", "gaugeactors/status", "gaugeactors/swaps"], await Subscriber.RetainedAsync(broker));
    }

    [SkippableFact]
    public async Task An_awkward_name_stays_plain_text()
    {
        const string Name = "<script>=1+1 \"é'/#{{x}}";
        const string Slug = "_3cscript_3e_3d1_2b1_20_22_u00e9_27_2f_23_7b_7bx_7d_7d";
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var home = await Subscriber.ConnectAsync(broker);
        await using var station = new PublishingStation(Name, "ina228");
        await station.StartAsync(broker.Port);
        await station.WaitForPackAsync(pack => !pack.Stale);
        await station.Station.NamePackAsync(Name, Name);

        await home.HearJsonAsync($"gaugeactors/pack/{Slug}/state", pack => (string?)pack["id"] == Name);
        await home.HearJsonAsync($"gaugeactors/bay/{Slug}/state", bay => (string?)bay["name"] == Name && (string?)bay["packId"] == Name);
        var device = await home.HearJsonAsync($"homeassistant/device/gaugeactors__pack__{Slug}/config");
        Assert.Equal($"Pack {Name}", (string?)device["device"]!["name"]);
        Assert.DoesNotContain("{{x", device["components"]!.ToJsonString(), StringComparison.Ordinal);
    }
}
