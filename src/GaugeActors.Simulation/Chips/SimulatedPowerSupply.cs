using System.Globalization;

namespace GaugeActors.Simulation;

/// <summary>A battery as a Linux driver shows it. Its gauge knows the true charge of a <see cref="ModelCell"/>; on any other cell it counts from full.</summary>
internal sealed class SimulatedPowerSupply : SimulatedChip
{
    private const double CellVolts = 3.6, FullShare = 0.99;

    internal SimulatedPowerSupply(SimulatedCell cell, uint serial, double senseMilliohms)
        : base("power-supply", cell, senseMilliohms)
    {
        var model = cell as ModelCell;
        (Serial, DesignCapacityAh, DesignVoltageV) = ($" {41_000 + serial}", model?.DesignAh ?? 2, CellVolts * (model?.Series ?? 1));
    }

    /// <summary>SERIAL_NUMBER. By default it starts with a space, as many do.</summary>
    public string Serial { get; set; }

    /// <summary>CHARGE_FULL_DESIGN.</summary>
    public double DesignCapacityAh { get; set; }

    /// <summary>VOLTAGE_MIN_DESIGN, at which its energies are stated.</summary>
    public double DesignVoltageV { get; set; }

    /// <summary>Whether it gives ENERGY_* and POWER_NOW in place of CHARGE_* and CURRENT_NOW.</summary>
    public bool ReportsEnergy { get; set; }

    /// <summary>Whether it gives only the size of its current or power, as ACPI does.</summary>
    public bool IsUnsigned { get; set; }

    /// <summary>HEALTH, such as <c>Overheat</c>.</summary>
    public string Health { get; set; } = "Good";

    /// <summary>The values that it lacks, such as <c>TEMP</c>.</summary>
    public HashSet<string> Missing { get; } = [];

    /// <summary>Its full charge capacity.</summary>
    public double FullAh => (Cell as ModelCell)?.CapacityAh ?? DesignCapacityAh;

    /// <summary>Its remaining capacity.</summary>
    public double RemainingAh => Math.Clamp(FullAh - ((Cell as ModelCell)?.DepthAh ?? CountedDischargeAh - CountedChargeAh), 0, FullAh);

    /// <summary>Each value, by its name in <c>uevent</c>.</summary>
    internal OrderedDictionary<string, string> Values(TimeSpan onWire)
    {
        lock (Cell)
        {
            Cell.CatchUp(onWire);
            var amps = SensedA(Cell.CurrentA);
            var (store, perAh, flow, perA) = ReportsEnergy ? ("ENERGY", DesignVoltageV, "POWER", Cell.VoltageV) : ("CHARGE", 1, "CURRENT", 1);
            var values = new OrderedDictionary<string, string>
            {
                ["TYPE"] = "Battery",
                ["STATUS"] = amps switch { > 0 => "Charging", < 0 => "Discharging", _ => RemainingAh >= FullShare * FullAh ? "Full" : "Not charging" },
                ["PRESENT"] = "1",
                ["HEALTH"] = Health,
                ["TECHNOLOGY"] = "Li-ion",
                ["CYCLE_COUNT"] = Whole(Math.Floor(CountedDischargeAh / DesignCapacityAh)),
                ["VOLTAGE_MIN_DESIGN"] = Micro(DesignVoltageV),
                ["VOLTAGE_NOW"] = Micro(Cell.VoltageV),
                [$"{flow}_NOW"] = Micro(perA * (IsUnsigned ? Math.Abs(amps) : amps)),
                [$"{store}_FULL_DESIGN"] = Micro(perAh * DesignCapacityAh),
                [$"{store}_FULL"] = Micro(perAh * FullAh),
                [$"{store}_NOW"] = Micro(perAh * RemainingAh),
                ["CAPACITY"] = Whole(100 * RemainingAh / FullAh),
                ["TEMP"] = Whole(10 * Cell.TemperatureC),
                ["MODEL_NAME"] = "SIM-1",
                ["MANUFACTURER"] = "Simulated",
                ["SERIAL_NUMBER"] = Serial,
            };
            return new(values.Where(value => !Missing.Contains(value.Key)));
        }
    }

    // All that it reports is in flash, or comes from the cell.
    private protected override void PowerOn()
    {
    }

    private protected override void Count(double seconds, double currentA)
    {
        var ah = SensedA(currentA) * seconds / 3600;
        CountedChargeAh += Math.Max(ah, 0);
        CountedDischargeAh += Math.Max(-ah, 0);
    }

    private static string Whole(double value) => ((long)Math.Round(value)).ToString(CultureInfo.InvariantCulture);

    private static string Micro(double value) => Whole(value * 1e6);

    private double SensedA(double currentA) => SenseMicrovolts(currentA) / SenseMilliohms / 1000;
}
