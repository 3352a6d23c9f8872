using System.Globalization;

namespace GaugeActors.Ocpp;

/// <summary>The components and variables that the back office can read and set. A variable that is set changes the station's live options.</summary>
internal sealed class DeviceModel(OcppSetup setup, OcppState state)
{
    public const string Controller = "BatterySwapCtrlr", Cartridge = "BatteryCartridge", IdTokenKey = KeyPrefix + "IdToken";

    private const string KeyPrefix = $"{Controller}.", Actual = "Actual", InOut = "In-Out", OutIn = "Out-In";
    private const int LongestName = 50, LongestValue = 2500, LongestTimeoutSeconds = 3600, ItemsPerReport = 50;

    /// <summary>Puts the values that were set into effect.</summary>
    public void Restore()
    {
        foreach (var variable in ControllerVariables())
        {
            if (state.Settings.TryGetValue(variable.Key, out var value))
                variable.Write?.Invoke(value);
        }
    }

    public Reply Get(Fields request, Observation? seen) => new(new
    {
        getVariableResult = request.List("getVariableData").Select(item => new Address(item)).Select(address =>
        {
            var (found, why) = Find(address, seen);
            var status = why ?? (found!.Value is null ? "Rejected" : "Accepted");
            return new { attributeStatus = status, attributeType = address.Attribute, attributeValue = found?.Value, component = address.ComponentJson, variable = address.VariableJson };
        }).ToList(),
    });

    public Reply Set(Fields request, ChangeBuilder change)
    {
        var items = request.List("setVariableData").Select(item => (Address: new Address(item), Value: item.Text("attributeValue", LongestValue))).ToList();
        var results = new List<object>();
        foreach (var (address, value) in items)
        {
            var (found, why) = Find(address, seen: null);
            var reasonCode = found is null ? null : found.Write is null ? "ReadOnly" : found.Allows(value) ? null : "ValueOutOfRange";
            if (found is not null && reasonCode is null)
            {
                // At once, as the next item's range may depend on it.
                found.Write!(value);
                change.Set(found.Key, value);
            }

            results.Add(new
            {
                attributeStatus = why ?? (reasonCode is null ? "Accepted" : "Rejected"),
                attributeStatusInfo = reasonCode is null ? null : new { reasonCode },
                attributeType = address.Attribute,
                component = address.ComponentJson,
                variable = address.VariableJson,
            });
        }

        return new Reply(new { setVariableResult = results });
    }

    public Reply Report(Fields request, Observation? seen, ChangeBuilder change)
    {
        var (requestId, kind) = (request.Integer("requestId", int.MinValue), request.Choice("reportBase", "ConfigurationInventory", "FullInventory", "SummaryInventory"));
        var parts = ControllerVariables().Concat(Enumerable.Range(1, setup.Bays.Length).SelectMany(evseId => BayVariables(evseId, seen)))
            .Where(variable => kind switch { "ConfigurationInventory" => variable.Write is not null, "SummaryInventory" => variable.Name is "Available" or "AvailabilityState" or "Problem", _ => true })
            .Select(variable => new
            {
                component = new { name = variable.Component, evse = variable.EvseId is { } id ? new { id } : null },
                variable = new { name = variable.Name, instance = variable.Instance },
                variableAttribute = new[] { new { type = Actual, value = variable.Value, mutability = variable.Write is null ? "ReadOnly" : "ReadWrite", persistent = variable.Write is not null } },
                variableCharacteristics = new { dataType = variable.Type, unit = variable.Unit, minLimit = variable.Least, maxLimit = variable.Most, valuesList = variable.Choices, supportsMonitoring = false },
            })
            .Chunk(ItemsPerReport).ToList();
        return Reply.Of("Accepted") with
        {
            Then = [.. parts.Select((reportData, seqNo) => new Call("NotifyReport", new { requestId, generatedAt = change.Timestamp, seqNo, tbc = seqNo < parts.Count - 1, reportData }))],
        };
    }

    private static string? Text(double? number) => number?.ToString("0.#", CultureInfo.InvariantCulture);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static bool IsSame(string? one, string? other) => string.Equals(one, other, StringComparison.OrdinalIgnoreCase);

    private (Variable? Found, string? Why) Find(Address address, Observation? seen)
    {
        var all = address.EvseId is not { } evseId ? ControllerVariables() : setup.BayOf(evseId) is null ? [] : BayVariables(evseId, seen);
        var ofComponent = Array.FindAll(all, variable => IsSame(variable.Component, address.Component) && address.ComponentInstance is null);
        var found = Array.Find(ofComponent, variable => IsSame(variable.Name, address.Name) && IsSame(variable.Instance, address.Instance));
        return ofComponent.Length == 0 ? (null, "UnknownComponent") : found is null ? (null, "UnknownVariable") : address.Attribute != Actual ? (null, "NotSupportedAttributeType") : (found, null);
    }

    private Variable[] ControllerVariables()
    {
        var (swaps, handOut, charging) = (setup.Station.Swaps, setup.Station.HandOut, setup.Station.Charging);
        Variable Percent(string name, double value, double least, double most, Action<double> write) =>
            new(Controller, name, "integer", Text(Math.Round(value))) { Unit = "Percent", Least = least, Most = most, Write = text => write(Number(text)) };
        Variable Timeout(string instance, TimeSpan value, Action<TimeSpan> write) => new(Controller, "Timeout", "integer", Text(Math.Ceiling(value.TotalSeconds)))
        {
            Instance = instance,
            Unit = "s",
            Least = 1,
            Most = LongestTimeoutSeconds,
            Write = text => write(TimeSpan.FromSeconds(Number(text))),
        };

        return
        [
            new(Controller, "Available", "boolean", "true"),
            Percent("TargetSoC", handOut.ReadyPercent, 0, charging.TargetPercent ?? 100, percent => handOut.ReadyPercent = percent),
            Percent("MaxSoc", charging.TargetPercent ?? 100, Math.Max(10, handOut.ReadyPercent), 100, percent => charging.TargetPercent = percent),
            new(Controller, "IdToken", "string", state.Settings.GetValueOrDefault(IdTokenKey, "")) { Most = IdToken.LongestValue, Write = _ => { } },
            new(Controller, "SwapOrder", "OptionList", swaps.Order == SwapOrder.InThenOut ? InOut : OutIn)
            {
                Choices = $"{InOut},{OutIn}",
                Write = text => swaps.Order = text == InOut ? SwapOrder.InThenOut : SwapOrder.OutThenIn,
            },
            Timeout("In", swaps.InTimeout, time => swaps.InTimeout = time),
            Timeout("Out", swaps.OutTimeout, time => swaps.OutTimeout = time),
        ];
    }

    private Variable[] BayVariables(int evseId, Observation? seen)
    {
        var (pack, told) = (seen?.PackIn(seen.Bays[evseId - 1]), state.Bays.GetValueOrDefault(setup.Bays[evseId - 1]));
        Variable Percent(string name, double? value) => new(Cartridge, name, "decimal", value is { } known ? Text(BatteryData.Percent(known)) : null) { EvseId = evseId, Unit = "Percent" };
        return
        [
            new("EVSE", "AvailabilityState", "OptionList", told?.Status) { EvseId = evseId, Choices = "Available,Occupied,Unavailable,Faulted" },
            Percent("SoC", pack?.SocPercent),
            Percent("SoH", pack?.CapacityHealthPercent),
            new(Cartridge, "SerialNumber", "string", pack is null ? null : BatteryData.Shorten(pack.Id)) { EvseId = evseId },
            new(Cartridge, "Problem", "boolean", told?.Problems.Length > 0 ? "true" : "false") { EvseId = evseId },
        ];
    }

    /// <summary>One variable. Its value is null while it is unknown.</summary>
    private sealed record Variable(string Component, string Name, string Type, string? Value)
    {
        public int? EvseId { get; init; }

        public string? Instance { get; init; }

        public string? Unit { get; init; }

        public double? Least { get; init; }

        /// <summary>For a string, its greatest length.</summary>
        public double? Most { get; init; }

        public string? Choices { get; init; }

        /// <summary>Null if it is read-only.</summary>
        public Action<string>? Write { get; init; }

        public string Key => $"{KeyPrefix}{Name}{Instance}";

        public bool Allows(string text) => Type switch
        {
            "integer" => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= Least && number <= Most,
            "OptionList" => Choices!.Split(',').Contains(text),
            _ => text.Length <= Most,
        };
    }

    /// <summary>The variable that a request names.</summary>
    private sealed class Address(Fields item)
    {
        public string Component { get; } = item.Object("component").Text("name", LongestName);

        public string? ComponentInstance { get; } = item.Object("component").OptionalText("instance", LongestName);

        public int? EvseId { get; } = item.Object("component").OptionalObject("evse")?.Integer("id");

        public string Name { get; } = item.Object("variable").Text("name", LongestName);

        public string? Instance { get; } = item.Object("variable").OptionalText("instance", LongestName);

        public string Attribute { get; } = item.Has("attributeType") ? item.Choice("attributeType", Actual, "Target", "MinSet", "MaxSet") : Actual;

        public object ComponentJson => new { name = Component, instance = ComponentInstance, evse = EvseId is { } id ? new { id, connectorId = ConnectorId } : null };

        public object VariableJson => new { name = Name, instance = Instance };

        private int? ConnectorId { get; } = item.Object("component").OptionalObject("evse")?.OptionalInteger("connectorId");
    }
}
