using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using GaugeActors.Gauging;
using GaugeActors.Numbers;
using GaugeActors.Swaps;

namespace GaugeActors.Mqtt;

/// <summary>One MQTT message. If <c>Confirm</c> is set, the broker must acknowledge it.</summary>
internal sealed record Message(string Topic, string Payload, bool Retain, bool Confirm = true);

/// <summary>What is sent, and in which order.</summary>
internal sealed class Messages(GaugeMqttOptions options, Topics topics)
{
    // The same names as the HTTP routes give.
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        TypeInfoResolver = RoundedJson.Resolver,
    };

    private static readonly Rounding Percent = Rounding.For(nameof(PackStatus.SocPercent));

    private readonly HomeAssistantDevices _devices = new(topics);

    public Message Status(bool online) => new(topics.Status, online ? Topics.Online : Topics.Offline, Retain: true);

    public Message Event(PackStatus pack, Finding finding) => new(
        topics.Event(Subject.Pack(pack.Id)),
        JsonSerializer.Serialize(
            new { event_type = finding.Kind, finding.Reason, finding.CorrectionAh, PackId = pack.Id, pack.Bay, pack.MeasuredAt }, Json),
        Retain: false);

    public IEnumerable<Message> Of(PowerBudgetStatus budget, bool announce)
    {
        if (announce && options.HomeAssistant.Enabled)
            yield return new(topics.StationDiscovery, _devices.OfStation(options.Topic).ToJsonString(), Retain: false);
        yield return new(topics.PowerBudget, JsonSerializer.Serialize(budget, Json), Retain: true, Confirm: false);
    }

    // The fields are listed, so that the customer stays out, and so does the id, which is the caller's text and may hold their token.
    public IEnumerable<Message> Of(ReadyPacks packs, SwapStatus? swap, bool announce)
    {
        if (announce && options.HomeAssistant.Enabled)
            yield return new(topics.SwapsDiscovery, _devices.OfSwaps(options.Topic).ToJsonString(), Retain: false);
        var shown = swap is null ? null
            : new { swap.Number, swap.State, swap.Order, swap.Packs, swap.StartedAt, swap.EndedAt, swap.Deadline, swap.OpenBays, swap.PacksIn, swap.PacksOut, swap.Owed, swap.Notes };
        yield return new(topics.Swaps, JsonSerializer.Serialize(new { packs.Ready, packs.SecondsToNext, packs.NextBay, Swap = shown }, Json), Retain: true, Confirm: false);
    }

    public IEnumerable<Message> Of(Change change)
    {
        var subject = change.Subject;
        if (change.Forget)
        {
            if (options.HomeAssistant.Enabled)
                yield return new(topics.Discovery(subject), "", Retain: true);
            yield return new(topics.State(subject), "", Retain: true);

            // Last, because this is how a later connection finds work that was left half done.
            yield return new(topics.Availability(subject), "", Retain: true);
            yield break;
        }

        foreach (var device in Announcements(change))
            yield return new(topics.Discovery(subject), device.ToJsonString(), Retain: false);

        // Old figures are never shown as online: offline goes before the state, and online after it.
        if (change.Online == false)
            yield return new(topics.Availability(subject), Topics.Offline, Retain: true);

        // Unconfirmed, for speed: only a broken connection loses one, and the next connection sends it again.
        if (State(change) is { } state)
            yield return new(topics.State(subject), state, Retain: true, Confirm: false);
        if (change.Online == true)
            yield return new(topics.Availability(subject), Topics.Online, Retain: true);
    }

    private static string? State(Change change)
    {
        if (change.Bay is null)
            return change.Pack is null ? null : JsonSerializer.Serialize(change.Pack, Json);

        // A bay carries no totals: they would seem to reset at each swap.
        var state = JsonSerializer.SerializeToNode(change.Bay, Json)!;
        state["socPercent"] = Percent.Apply(change.Pack?.SocPercent);
        state["marginPercent"] = Percent.Apply(change.Pack?.MarginPercent);
        state["isReady"] = change.Pack?.IsReady ?? false;
        state["alarms"] = JsonSerializer.SerializeToNode(change.Pack?.Alarms, Json);
        state["lastingAlarms"] = JsonSerializer.SerializeToNode(change.Pack?.LastingAlarms, Json);
        state["charging"] = JsonSerializer.SerializeToNode(change.Pack?.Charging, Json);
        return state.ToJsonString(Json);
    }

    private IEnumerable<JsonObject> Announcements(Change change) => change switch
    {
        _ when !change.Announce || !options.HomeAssistant.Enabled => [],
        { Bay: { } bay } => [_devices.Of(bay)],
        { Pack: { } pack } when options.HomeAssistant.Packs => _devices.Of(pack, change.Sensors, change.MostSensors),
        _ => [],
    };
}
