namespace GaugeActors.Configuration;

/// <summary>The checks on pins, sensors and chargers.</summary>
internal static class WiringRules
{
    private const string Root = GaugeActorsOptions.Root;

    public static void Check(GaugeActorsOptions options, Mistakes mistakes)
    {
        var lines = new Dictionary<(int? Chip, int Line), (string Path, bool IsInput)>();
        foreach (var (name, bus) in options.Buses)
        {
            foreach (var line in bus.Select.ByBit.Append(bus.Pin).OfType<int>())
                lines.TryAdd((bus.GpioChip, line), ($"{Root}.buses.{name}", false));
        }

        var chargerPlaces = new HashSet<(string Bus, Devices.Route? Route)>();
        foreach (var (name, bay) in options.Bays)
        {
            var path = $"{Root}.bays.{name}";
            CheckSensor(bay.Voltage, options, $"{path}.voltage", mistakes);
            CheckSensor(bay.Thermistor, options, $"{path}.thermistor", mistakes);
            if (bay.Voltage?.Ntc is not null)
                mistakes.Add($"{path}.voltage.ntc", $"a thermistor gives no pack voltage; expected it under thermistor.");

            CheckPin(bay.Pins.ChargerEnable, $"{path}.pins.charger-enable", isInput: false);
            CheckPin(bay.Pins.BatteryGood, $"{path}.pins.battery-good", isInput: false);
            CheckPin(bay.Pins.BatteryLow, $"{path}.pins.battery-low", isInput: false);
            CheckPin(bay.Pins.Wake, $"{path}.pins.wake", isInput: false);
            CheckPin(bay.Pins.AdapterPresent, $"{path}.pins.adapter-present", isInput: true);
            CheckPin(bay.Pins.Lock, $"{path}.pins.lock", isInput: false);
            CheckPin(bay.Pins.Door, $"{path}.pins.door", isInput: true);
            CheckPin(bay.Pins.Present, $"{path}.pins.present", isInput: true);
            if (options.Charging.BudgetW is { } budget && bay is { Pins.ChargerEnable: not null, Charger: null } && !(bay.ChargerW <= budget))
                mistakes.Add($"{path}.charger-w", $"expected what its charger draws, at most the budget of {budget} W.");
            CheckCharger(bay, options, chargerPlaces, $"{path}.charger", mistakes);
            if (bay.Pack is not null && Refusal.OfId(bay.Pack) is { } refusal)
                mistakes.Add($"{path}.pack", $"{refusal.Reason}");
        }

        CheckPin(options.Charging.Heartbeat, $"{Root}.charging.heartbeat", isInput: false);
        if (options.Charging.MaximumC - options.Charging.MinimumC <= 2 * options.Charging.HysteresisK)
            mistakes.Add($"{Root}.charging.maximum-c", $"expected more than twice hysteresis-k above minimum-c.");
        if (options.Charging.TargetPercent < options.HandOut.ReadyPercent)
            mistakes.Add($"{Root}.charging.target-percent", $"expected at least hand-out.ready-percent ({options.HandOut.ReadyPercent}), or no pack would be ready.");

        // Bays may share an input, such as one adapter's.
        void CheckPin(PinOptions? pin, string path, bool isInput)
        {
            if (pin is null)
                return;
            if (pin.Gpio is null == (isInput ? pin.Read is null : pin.Write is null))
                mistakes.Add($"{path}.gpio", $"expected either a line's number, or {(isInput ? "Read" : "Write")} set in code.");
            else if (pin.Gpio is { } line && !lines.TryAdd((pin.GpioChip, line), (path, isInput)) && lines[(pin.GpioChip, line)] is var other && !(isInput && other.IsInput))
                mistakes.Add($"{path}.gpio", $"line {line} is {other.Path} already; expected a line of its own.");
        }
    }

    private static void CheckCharger(BayOptions bay, GaugeActorsOptions options, HashSet<(string Bus, Devices.Route? Route)> places, string path, Mistakes mistakes)
    {
        if (bay.Charger is not { } charger)
            return;
        if (charger.Kind is null == charger.Driver is null)
            mistakes.Add($"{path}.kind", $"expected either a kind, such as sbs, or Driver set in code.");
        if (options.Timers.VoltageCheck > charger.Watchdog / 2)
            mistakes.Add($"{Root}.timers.voltage-check", $"expected at most {charger.Watchdog.TotalSeconds / 2}s, or the watchdog of {path} would stop it between checks.");
        if (charger.Kind != ChargerKind.Sbs || (charger.Bus ?? bay.Bus) is not { } name)
            return;

        if (!options.Buses.TryGetValue(name, out var bus))
            mistakes.AddUnknown($"{path}.bus", "bus", name, options.Buses.Keys);
        else if (bus.Kind != BusKind.I2c)
            mistakes.Add($"{path}.bus", $"expected an i2c bus, but \"{name}\" is {OptionKeys.Key(bus.Kind.ToString())}.");
        else if (!places.Add((name, charger.MuxOf(bay)?.Route)))
            mistakes.Add($"{path}.mux", $"another bay's charger is at the same place on bus \"{name}\"; expected a bus or channel of its own.");
    }

    private static void CheckSensor(SensorOptions? sensor, GaugeActorsOptions options, string path, Mistakes mistakes)
    {
        if (sensor is null)
            return;
        if (new object?[] { sensor.File, sensor.Ina228, sensor.Read }.Count(source => source is not null) != 1)
            mistakes.Add(path, $"expected one source: file, ina228, or Read set in code.");
        if (sensor.Ina228?.Bus is not { } name)
            return;

        if (!options.Buses.TryGetValue(name, out var bus))
            mistakes.AddUnknown($"{path}.ina228.bus", "bus", name, options.Buses.Keys);
        else if (bus.Kind != BusKind.I2c)
            mistakes.Add($"{path}.ina228.bus", $"expected an i2c bus, but \"{name}\" is {OptionKeys.Key(bus.Kind.ToString())}.");
    }
}
