using GaugeActors.Devices.Bms;

namespace GaugeActors.Devices.PowerSupply;

/// <summary>Reads a battery through Linux's <c>power_supply</c> class.</summary>
internal sealed class PowerSupplyReader(DriverContext context) : IBmsReader
{
    // The kernel's values are 32-bit numbers of millionths.
    private const double Micro = 1e6, Most = int.MaxValue / Micro;

    // The files are in µA, but nearly every gauge behind them counts in mA.
    public double CurrentStepA => 0.001;

    public BmsValues? Read(IBusPort port, BmsDetail detail)
    {
        var supplies = port as IPowerSupplies ?? throw new ChipRefusedException("A power-supply needs a sysfs bus.");
        var device = context.Device ?? throw new ChipRefusedException("A power-supply needs a device on its bay, such as BAT0.");
        var supply = new SupplyProperties(supplies, device);
        if (supply.Text("type") is { } type and not ("Battery" or "UPS"))
            throw new ChipRefusedException($"{device} is no battery: its type is {type}. Name a device whose type is Battery.");

        var (present, health) = (supply.Text("present"), supply.Text("health"));
        if (present == "0" || health == "No battery")
            return null;

        var voltage = supply.Number("voltage_now", Micro, 0, Most) ?? supply.Number("voltage_avg", Micro, 0, Most);
        var temperature = supply.Number("temp", 10, -100, 250);
        var reading = new Reading
        {
            VoltageV = voltage,
            CurrentA = Current(supply, voltage),
            TemperatureC = temperature,
            Alarms = Alarms(health),

            // In the kernel's terms this is too hot to charge, and "Overheat" is the fault.
            RequestedCurrentA = health == "Hot" ? 0 : null,
        };

        // The design voltage keeps a full capacity from moving with the charge.
        var energyV = supply.Number("voltage_min_design", Micro, 1, Most) ?? (voltage >= 1 ? voltage : null);
        double? Capacity(string name) => supply.Number($"charge_{name}", Micro, 0, Most) ?? supply.Number($"energy_{name}", Micro, 0, Most) / energyV;
        var (remaining, full, design) = (Capacity("now"), Capacity("full"), Capacity("full_design"));
        var percent = supply.Number("capacity", 1, 0, 200) ?? (full > 0 ? 100 * remaining / full : null);
        if ((voltage ?? reading.CurrentA ?? temperature ?? percent ?? remaining) is null && (present ?? supply.Text("status")) is null)
            return null;

        return new BmsValues(reading)
        {
            SocPercent = percent > 100 ? 100 : percent,
            RemainingAh = remaining,
            FullAh = full > 0 ? full : null,
            DesignAh = design > 0 ? design : null,
            Cycles = (int?)supply.Number("cycle_count", 1, 0, ushort.MaxValue - 1),
            Serial = supply.Text("serial_number"),
            Maker = supply.Text("manufacturer"),
            Model = supply.Text("model_name"),
            Made = Made(supply),
        };
    }

    // A negative value is a discharge. ACPI gives only the size, and the direction in the status.
    private static double? Current(SupplyProperties supply, double? voltage)
    {
        double? Signed(string name) => supply.Number(name, Micro, -Most, Most);
        var current = Signed("current_now") ?? Signed("current_avg") ?? (voltage > 0 ? (Signed("power_now") ?? Signed("power_avg")) / voltage : null);
        return current > 0 && supply.Text("status") == "Discharging" ? -current : current;
    }

    private static Alarm[]? Alarms(string? health) => health switch
    {
        null or "Unknown" => null,
        "Good" or "Warm" or "Cool" or "Hot" or "Calibration required" => [],
        "Overheat" => [Alarm.OverTemperature],
        "Cold" => [Alarm.UnderTemperature],
        "Over voltage" => [Alarm.OverVoltage],
        "Under voltage" => [Alarm.UnderVoltage],
        "Over current" => [Alarm.OverCurrent],
        "Cell imbalance" => [Alarm.CellImbalance],
        "Safety timer expire" => [Alarm.ChargeTimeout],
        _ => [Alarm.PackFault],
    };

    private static DateOnly? Made(SupplyProperties supply) =>
        (int?)supply.Number("manufacture_year", 1, 1981, 2200) is { } year && (int?)supply.Number("manufacture_month", 1, 1, 12) is { } month
        && (int?)supply.Number("manufacture_day", 1, 1, DateTime.DaysInMonth(year, month)) is { } day ? new DateOnly(year, month, day) : null;
}
