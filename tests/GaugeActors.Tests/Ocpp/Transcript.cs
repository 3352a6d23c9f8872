using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace GaugeActors.Tests.Ocpp;

/// <summary>What a back office has received, in order.</summary>
internal sealed class Transcript
{
    private readonly ConcurrentQueue<(string Action, JsonNode Payload)> _all = new();

    public IEnumerable<string> Actions => _all.Select(message => message.Action);

    public JsonNode[] this[string action] => [.. _all.Where(message => message.Action == action).Select(message => message.Payload)];

    public void Add(string action, JsonNode payload) => _all.Enqueue((action, payload));

    public async Task<JsonNode> WaitAsync(string action, Func<JsonNode, bool>? matches = null)
    {
        await Wait.UntilAsync(() => this[action].Any(matches ?? (_ => true)), $"{action} arrives");
        return this[action].First(matches ?? (_ => true));
    }

    /// <summary>Waits for this many of a customer's swap events, and gives all that there are.</summary>
    public async Task<string[]> SwapEventsAsync(string customer, int count)
    {
        string[] Events() => [.. this["BatterySwap"].Where(swap => swap.At("idToken.idToken") == customer).Select(swap => swap.At("eventType")!)];
        await Wait.UntilAsync(() => Events().Length >= count, $"{count} swap events of {customer} arrive");
        return Events();
    }
}

internal static class JsonPaths
{
    /// <summary>The text at a path such as <c>batteryData.0.evseId</c>.</summary>
    public static string? At(this JsonNode json, string path) =>
        path.Split('.').Aggregate((JsonNode?)json, (node, step) => int.TryParse(step, out var index) ? node?[index] : node?[step])?.ToString();
}
