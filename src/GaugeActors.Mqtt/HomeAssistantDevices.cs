using System.Text.Json;
using System.Text.Json.Nodes;
using GaugeActors.Gauging;

namespace GaugeActors.Mqtt;

/// <summary>Payloads for Home Assistant's device discovery. A user's text goes only in a name, never in a template.</summary>
internal sealed class HomeAssistantDevices(Topics topics)
{
    public JsonObject Of(PackStatus pack) => Device(Subject.Pack(pack.Id), $"Pack {pack.Id}",
    [
        Measurement("socPercent", "Charge", "%", "battery"),
        Measurement("marginPercent", "Charge margin", "%"),
        Measurement("voltageV", "Voltage", "V", "voltage"),
        Measurement("currentA", "Current", "A", "current"),
        Measurement("temperatureC", "Temperature", "°C", "temperature"),
        Measurement("remainingAh", "Remaining charge", "Ah"),
        Measurement("remainingWh", "Remaining energy", "Wh", "energy_storage"),
        Measurement("capacityHealthPercent", "Health", "%"),
        Measurement("secondsToFull", "Time to full", "s", "duration"),
        Measurement("secondsToEmpty", "Time to empty", "s", "duration"),
        Total("chargedAh", "Charged", "Ah"),
        Total("dischargedAh", "Discharged", "Ah"),
        Total("cycleCount", "Cycles", null),
        Choice<Flow>("flow", "Flow"),
        Sensor("bay", "Bay"),
        Binary("isReady", "Ready", "value_json.isReady"),
        Binary("problem", "Problem", "value_json.flags or value_json.quarantine", "problem"),
        ("finding", new JsonObject
        {
            ["platform"] = "event",
            ["name"] = "Finding",
            ["state_topic"] = topics.Event(Subject.Pack(pack.Id)),
            ["event_types"] = Names<FindingKind>(),
        }),
    ]);

    public JsonObject Of(BayStatus bay) => Device(Subject.Bay(bay.Name), $"Bay {bay.Name}",
    [
        Choice<BayState>("state", "State"),
        Sensor("packId", "Pack"),
        Measurement("socPercent", "Charge", "%", "battery"),
        Choice<ChargerState>("charger", "Charger"),
        Binary("isReady", "Ready", "value_json.isReady"),
        Binary("problem", "Problem", "value_json.fault or value_json.warning", "problem"),
    ]);

    private static (string, JsonObject) Measurement(string key, string name, string unit, string? deviceClass = null) =>
        Sensor(key, name, ("unit_of_measurement", unit), ("device_class", deviceClass), ("state_class", "measurement"));

    // Not "total_increasing", which takes any fall for a new meter and counts the whole total again.
    private static (string, JsonObject) Total(string key, string name, string? unit) =>
        Sensor(key, name, ("unit_of_measurement", unit), ("state_class", "total"));

    private static (string, JsonObject) Choice<T>(string key, string name)
        where T : struct, Enum => Sensor(key, name, ("device_class", "enum"), ("options", Names<T>()));

    // A null renders as "None", which Home Assistant shows as unknown.
    private static (string, JsonObject) Sensor(string key, string name, params (string, JsonNode?)[] settings) =>
        (key, Entity("sensor", name, $"value_json.{key}", settings));

    private static (string, JsonObject) Binary(string key, string name, string condition, string? deviceClass = null) =>
        (key, Entity("binary_sensor", name, $"'ON' if {condition} else 'OFF'", ("device_class", deviceClass)));

    private static JsonObject Entity(string platform, string name, string expression, params (string Key, JsonNode? Value)[] settings)
    {
        var entity = new JsonObject { ["platform"] = platform, ["name"] = name, ["value_template"] = "{{ " + expression + " }}" };
        foreach (var (key, value) in settings.Where(setting => setting.Value is not null))
            entity[key] = value;
        return entity;
    }

    private static JsonArray Names<T>()
        where T : struct, Enum => [.. Enum.GetNames<T>().Select(name => (JsonNode)JsonNamingPolicy.CamelCase.ConvertName(name))];

    private JsonObject Device(Subject subject, string name, (string Key, JsonObject Entity)[] entities)
    {
        var (id, components) = (topics.DeviceId(subject), new JsonObject());
        foreach (var (key, entity) in entities)
            (entity["unique_id"], components[key]) = ($"{id}__{key}", entity);

        return new JsonObject
        {
            ["device"] = new JsonObject { ["identifiers"] = new JsonArray(id), ["name"] = name },
            ["origin"] = new JsonObject { ["name"] = "GaugeActors" },
            ["state_topic"] = topics.State(subject),
            ["availability"] = new JsonArray(
                new JsonObject { ["topic"] = topics.Status }, new JsonObject { ["topic"] = topics.Availability(subject) }),
            ["availability_mode"] = "all",
            ["components"] = components,
        };
    }
}
