using Microsoft.Extensions.Logging;

namespace GaugeActors.Tests.Mqtt;

public sealed class MqttVersionTests
{
    private const string Status = "gaugeactors/status";

    [SkippableTheory]
    [InlineData(Version5Refusal.Code1)]
    [InlineData(Version5Refusal.Close)]
    [InlineData(Version5Refusal.Silence)]
    [InlineData(Version5Refusal.Code4)]
    public async Task A_broker_that_refuses_version_5_gets_everything_in_3_1_1(Version5Refusal refusal)
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var old = new OldBroker(broker) { Refusal = refusal };
        using var home = await Subscriber.ConnectAsync(broker);
        await home.SendAsync("gaugeactors/bay/gone/availability", "online", retain: true);
        await using var station = new PublishingStation();
        await station.StartAsync(old.Port, options => (options.Timeout, options.ForgetAfter) = (Seconds(refusal == Version5Refusal.Silence ? 3 : 15), Seconds(0.1)));

        await home.HearAsync(Status, "online");
        await home.HearJsonAsync(station.PackDiscovery);
        await home.HearJsonAsync($"{station.PackTopic}/state", pack => (string)pack["bay"]! == "A1");
        await home.HearAsync("gaugeactors/bay/gone/availability", "");
        Assert.Equal([5, 4], old.Levels.All);
        Assert.EndsWith("with MQTT 3.1.1.", (await station.Logged.WaitAsync(_ => true)).Text, StringComparison.Ordinal);

        await station.StopAsync();
        using var later = await Subscriber.ConnectAsync(broker);
        Assert.Equal((Status, "offline", true), await later.Heard.WaitAsync(message => message.Topic == Status));
    }

    [SkippableFact]
    public async Task A_cut_sends_the_will_and_a_broker_that_was_upgraded_meanwhile_gets_version_5()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var old = new OldBroker(broker) { Refusal = Version5Refusal.Code1 };
        using var home = await Subscriber.ConnectAsync(broker);
        await using var station = new PublishingStation();
        await station.StartAsync(old.Port);
        await station.Logged.WaitAsync(line => line.Level == LogLevel.Information);

        old.Refusal = Version5Refusal.None;
        old.CutConnections();
        await home.HearAsync(Status, "offline");
        await station.Logged.WaitAsync(line => line.Text.EndsWith("with MQTT 5.", StringComparison.Ordinal));
        Assert.Equal([5, 4, 5], old.Levels.All);
    }

    [SkippableTheory]
    [InlineData("3.1.1", null, 4, "Publishing to")]
    [InlineData("3.1.1", "my-own-id", 4, "ClientIdentifierNotValid")]
    [InlineData("5", null, 5, "does not speak MQTT 5")]
    public async Task A_fixed_version_is_the_only_one_tried_and_only_the_default_id_is_shortened(string version, string? clientId, int level, string logged)
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var old = new OldBroker(broker) { Refusal = Version5Refusal.Code1, WantsShortIds = true };
        await using var station = new PublishingStation();
        await station.StartAsync(old.Port, options => (options.Version, options.ClientId) = (version, clientId));

        Assert.Contains(logged, (await station.Logged.WaitAsync(_ => true)).Text, StringComparison.Ordinal);
        Assert.Equal([level], old.Levels.All.Distinct());
    }
}
