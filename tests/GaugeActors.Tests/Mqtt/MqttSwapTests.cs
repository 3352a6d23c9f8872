using static GaugeActors.Tests.Mqtt.HomeAssistantTemplates;

namespace GaugeActors.Tests.Mqtt;

public sealed class MqttSwapTests
{
    private const string Token = "04A1B2C3", Topic = "gaugeactors/swaps";

    [SkippableFact]
    public async Task The_next_ready_pack_and_a_swap_become_entities_and_the_customers_token_is_never_published()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var home = await Subscriber.ConnectAsync(broker);
        await using var station = new PublishingStation();
        await station.StartAsync(broker.Port);
        var device = await home.HearJsonAsync("homeassistant/device/gaugeactors__swaps/config");
        await station.WaitForPackAsync(pack => pack.SocPercent is not null);

        station.Cell.StartCharge(1);
        var state = await home.HearJsonAsync(Topic, swaps => swaps["secondsToNext"] is not null);
        var shown = await RenderAsync(device, state);
        Assert.Equal(("0", "OFF", "None", "OFF"), (shown["ready"], shown["isRunning"], shown["state"], shown["problem"]));

        // From half to 80 % of 2 Ah at 1 A is 36 minutes.
        Assert.InRange(Number(shown["secondsToNext"]), 1000, 5000);
        var pack = await home.HearJsonAsync($"{station.PackTopic}/state", pack => pack["secondsToReady"] is not null);
        shown = await RenderAsync(await home.HearJsonAsync(station.PackDiscovery), pack);
        Assert.Equal(((double)pack["secondsToReady"]!, (double)pack["fullMarginAh"]!), (Number(shown["secondsToReady"]), Number(shown["fullMarginAh"])));

        await station.Station.SetChargeAsync(station.PackId, 100);
        await home.HearJsonAsync(Topic, swaps => (int)swaps["ready"]! == 1);
        await station.Station.StartSwapAsync(new RequestSwap($"for-{Token}") { Customer = Token, Order = SwapOrder.OutThenIn });
        state = await home.HearJsonAsync(Topic, swaps => (string?)swaps["swap"]?["state"] == "awaitingPackOut");
        await station.Station.CancelSwapAsync($"for-{Token}");
        await home.HearJsonAsync(Topic, swaps => swaps["swap"]?["endedAt"] is not null);

        shown = await RenderAsync(device, state);
        Assert.Equal(("ON", "awaitingPackOut", "A1"), (shown["isRunning"], shown["state"], shown["openBays"]));
        Assert.DoesNotContain(home.Heard.All, message => (message.Topic + message.Payload).Contains(Token, StringComparison.Ordinal));
    }

    private static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
}
