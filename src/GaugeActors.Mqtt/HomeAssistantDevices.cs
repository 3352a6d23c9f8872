using System.Text.Json;
using System.Text.Json.Nodes;
using GaugeActors.Gauging;

namespace GaugeActors.Mqtt;

/// <summary>Payloads for Home Assistant's device discovery. A user's text goes only in a name, never in a template.</summary>
internal sealed class HomeAssistantDevices(Topics topics)
{
    // Home Assistant refuses a longer state.
    private const string LongestState = "255";

    /// <summary>Home Assistant deletes an entity that is announced with only its platform, and then wants the device again without it.</summary>
    public IEnumerable<JsonObject> Of(PackStatus pack, SensorCounts sensors, SensorCounts mostSensors)
    {
        if (mostSensors != sensors)
        {
            var device = Of(pack, sensors);
            foreach (var (key, _) in CellsAndTemperatures(mostSensors))
                device["components"]![key] ??= new JsonObject { ["platform"] = "sensor" };
            yield return device;
        }

        yield return Of(pack, sensors);
    }

    public JsonObject OfStation(string name) => Device(topics.StationId, $"Station {name}", topics.PowerBudget, [topics.Status],
    [
        Measurement("budgetW", "Power budget", "W", "power"),
        Measurement("inUseW", "Power in use", "W", "power"),
    ]);

    public JsonObject OfSwaps(string name) => Device(topics.SwapsId, $"Swaps {name}", topics.Swaps, [topics.Status],
    [
        Measurement("ready", "Ready packs", unit: null),
        Measurement("secondsToNext", "Next pack ready in", "s", "duration"),
        Binary("isRunning", "Swap running", "value_json.swap and not value_json.swap.endedAt", "running"),
        ("state", Entity("sensor", "Swap state", "value_json.swap.state if value_json.swap else None", ("device_class", "enum"), ("options", Names<SwapState>()))),
        ("openBays", Entity("sensor", "Open bays", $"(value_json.swap.openBays | join(', '))[:{LongestState}] if value_json.swap and value_json.swap.openBays else None")),
        Binary("problem", "Problem", "value_json.swap and value_json.swap.endedAt and (value_json.swap.owed or value_json.swap.state == 'unresolved')", "problem"),
    ]);

    public JsonObject Of(BayStatus bay) => Device(Subject.Bay(bay.Name), $"Bay {bay.Name}",
    [
        Choice<BayState>("state", "State"),
        Sensor("packId", "Pack"),
        Measurement("socPercent", "Charge", "%", "battery"),
        Choice<ChargerState>("charger", "Charger"),
        Binary("isReady", "Ready", "value_json.isReady"),
        Binary("problem", "Problem", "value_json.fault or value_json.warning", "problem"),
        .. AlarmsAndCharging(),
    ]);

    private JsonObject Of(PackStatus pack, SensorCounts sensors) => Device(Subject.Pack(pack.Id), $"Pack {pack.Id}",
    [
        Measurement("socPercent", "Charge", "%", "battery"),
        Measurement("marginPercent", "Charge margin", "%"),
        Measurement("voltageV", "Voltage", "V", "voltage"),
        Measurement("currentA", "Current", "A", "current"),
        Measurement("temperatureC", "Temperature", "°C", "temperature"),
        Measurement("remainingAh", "Remaining charge", "Ah"),
        Measurement("fullAh", "Full charge", "Ah"),
        Measurement("fullMarginAh", "Full charge margin", "Ah"),
        Measurement("remainingWh", "Remaining energy", "Wh", "energy_storage"),
        Measurement("capacityHealthPercent", "Health", "%"),
        Measurement("secondsToFull", "Time to full", "s", "duration"),
        Measurement("secondsToReady", "Time to ready", "s", "duration"),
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
        .. AlarmsAndCharging(),
        .. CellsAndTemperatures(sensors),
    ]);

    // For a bay, these fields are null unless it holds a fresh pack.
    private static IEnumerable<(string, JsonObject)> AlarmsAndCharging()
    {
        yield return ("alarm", Entity("binary_sensor", "Alarm", IfKnown("'ON' if value_json.alarms or value_json.lastingAlarms else 'OFF'"), ("device_class", "problem")));
        yield return ("alarms", Entity("sensor", "Alarms", IfKnown("value_json.alarms | join(', ') or 'OK'")));
        yield return ("lastingAlarms", Entity("sensor", "Lasting alarms", IfKnown("value_json.lastingAlarms | join(', ') or 'OK'")));
        yield return ("chargingAllowed", Entity("binary_sensor", "Charging allowed", IfKnown("'ON' if value_json.charging.allowed else 'OFF'")));
        yield return ("chargingReason", Entity("sensor", "Charging reason", IfKnown($"(value_json.charging.reason or 'Allowed')[:{LongestState}]")));
        yield return ("chargingLimitA", Entity("sensor", "Charging current limit", IfKnown("value_json.charging.limitA"), Measured("A", "current")));
        yield return ("chargingLimitV", Entity("sensor", "Charging voltage limit", IfKnown("value_json.charging.limitV"), [.. Measured("V", "voltage"), Digits(2)]));

        static string IfKnown(string expression) => $"({expression}) if value_json.charging else None";
    }

    private static IEnumerable<(string, JsonObject)> CellsAndTemperatures(SensorCounts sensors)
    {
        const string Cells = "value_json.cellVoltagesV", Weak = "value_json.weakCell";
        if (sensors.Cells > 1)
        {
            yield return ("cellSpreadV", Entity("sensor", "Cell spread", $"({Cells} | max - {Cells} | min) | round(4) if {Cells} else None", [.. Measured("V", "voltage"), Digits(3)]));
            yield return ("weakCell", Entity("sensor", "Weak cell", $"{Weak}.number if {Weak} else None"));
            yield return ("weakCellCause", Entity("sensor", "Weak cell cause", $"{Weak}.cause if {Weak} else None", ("device_class", "enum"), ("options", Names<WeakCellCause>())));
        }

        for (var index = 0; index < sensors.Cells; index++)
            yield return ($"cell{index + 1}V", Entity("sensor", $"Cell {index + 1} voltage", Item(Cells, index), [.. Measured("V", "voltage"), Digits(3), Diagnostic()]));
        for (var index = 0; index < sensors.Temperatures; index++)
            yield return ($"temperature{index + 1}C", Entity("sensor", $"Temperature {index + 1}", Item("value_json.temperaturesC", index), [.. Measured("°C", "temperature"), Diagnostic()]));

        static string Item(string list, int index) => $"({list} or [])[{index}] | default(None)";
    }

    private static (string, JsonNode?) Diagnostic() => ("entity_category", "diagnostic");

    private static (string, JsonNode?) Digits(int digits) => ("suggested_display_precision", digits);

    private static (string, JsonNode?)[] Measured(string? unit, string? deviceClass) =>
        [("unit_of_measurement", unit), ("device_class", deviceClass), ("state_class", "measurement")];

    private static (string, JsonObject) Measurement(string key, string name, string? unit, string? deviceClass = null) =>
        Sensor(key, name, Measured(unit, deviceClass));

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

    private JsonObject Device(Subject subject, string name, (string Key, JsonObject Entity)[] entities) =>
        Device(topics.DeviceId(subject), name, topics.State(subject), [topics.Status, topics.Availability(subject)], entities);

    private static JsonObject Device(string id, string name, string stateTopic, string[] availabilityTopics, (string Key, JsonObject Entity)[] entities)
    {
        var components = new JsonObject();
        foreach (var (key, entity) in entities)
            (entity["unique_id"], components[key]) = ($"{id}__{key}", entity);

        return new JsonObject
        {
            ["device"] = new JsonObject { ["identifiers"] = new JsonArray(id), ["name"] = name },
            ["origin"] = new JsonObject { ["name"] = "GaugeActors" },
            ["state_topic"] = stateTopic,
            ["availability"] = new JsonArray([.. availabilityTopics.Select(topic => new JsonObject { ["topic"] = topic })]),
            ["availability_mode"] = "all",
            ["components"] = components,
        };
    }
}
