using System.Text.Json.Nodes;
using MQTTnet;
using MQTTnet.Protocol;

namespace GaugeActors.Tests.Mqtt;

/// <summary>Hears every topic on a broker, as Home Assistant might.</summary>
internal sealed class Subscriber : IDisposable
{
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();

    public Arrivals<(string Topic, string Payload, bool Retained)> Heard { get; } = new();

    public static async Task<Subscriber> ConnectAsync(Mosquitto broker, string? id = null)
    {
        var subscriber = new Subscriber();
        subscriber._client.ApplicationMessageReceivedAsync += arrival =>
        {
            var message = arrival.ApplicationMessage;
            subscriber.Heard.Add((message.Topic, message.ConvertPayloadToString() ?? "", message.Retain));
            return Task.CompletedTask;
        };
        await subscriber._client.ConnectAsync(
            new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", broker.Port).WithClientId(id ?? Guid.NewGuid().ToString()).Build());
        await subscriber._client.SubscribeAsync("#");
        return subscriber;
    }

    /// <summary>The topics that the broker retains.</summary>
    public static async Task<string[]> RetainedAsync(Mosquitto broker)
    {
        using var fresh = await ConnectAsync(broker);
        await fresh.SendAsync("end", "end");
        await fresh.HearAsync("end", "end");
        return [.. fresh.Heard.All.Where(message => message.Retained).Select(message => message.Topic).Order(StringComparer.Ordinal)];
    }

    public Task SendAsync(string topic, string payload, bool retain = false) =>
        _client.PublishStringAsync(topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, retain);

    public Task HearAsync(string topic, string payload, int skip = 0) => Heard.WaitAsync(message => (message.Topic, message.Payload) == (topic, payload), skip);

    public async Task<JsonNode> HearJsonAsync(string topic, Func<JsonNode, bool>? matches = null, int skip = 0) => JsonNode.Parse((await Heard.WaitAsync(
        message => message.Topic == topic && message.Payload != "" && (matches?.Invoke(JsonNode.Parse(message.Payload)!) ?? true), skip)).Payload)!;

    public void Dispose() => _client.Dispose();
}
