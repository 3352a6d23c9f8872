using System.ComponentModel.DataAnnotations;

namespace GaugeActors.Devices;

/// <summary>Where a Modbus device keeps its values. Each property is a key of a map file: see docs/reference/hardware/modbus.md.</summary>
internal sealed class RegisterMap
{
    public RegisterTable Table { get; set; } = RegisterTable.Holding;

    public WordOrder WordOrder { get; set; }

    /// <summary>The most registers in one request. The default is the standard's limit.</summary>
    [Range(2, 125)]
    public int MostRegisters { get; set; } = 125;

    /// <summary>How many unnamed registers in a row a request may cover. Many devices refuse any.</summary>
    [Range(0, 123)]
    public int LargestGap { get; set; }

    /// <summary>The least time between an answer and the next request.</summary>
    [Range(typeof(TimeSpan), "00:00:00", "00:00:01")]
    public TimeSpan Pause { get; set; }

    public NumberField? CurrentA { get; set; }

    public NumberField? VoltageV { get; set; }

    public NumberField? SocPercent { get; set; }

    public NumberField? HealthPercent { get; set; }

    public NumberField? RemainingAh { get; set; }

    public NumberField? FullAh { get; set; }

    public NumberField? DesignAh { get; set; }

    public NumberField? Cycles { get; set; }

    public NumberField? RequestedCurrentA { get; set; }

    public NumberField? RequestedVoltageV { get; set; }

    public ArrayField? CellVoltagesV { get; set; }

    public ArrayField? TemperaturesC { get; set; }

    public BitField? ChargeSwitch { get; set; }

    public BitField? DischargeSwitch { get; set; }

    public IDictionary<string, AlarmField> Alarms { get; } = new Dictionary<string, AlarmField>();

    public TextField? Serial { get; set; }

    /// <summary>Used if <see cref="Serial"/> is blank or factory text.</summary>
    public TextField? BoardSerial { get; set; }

    public TextField? Maker { get; set; }

    public TextField? Model { get; set; }

    public ChargerMap? Charger { get; set; }
}

/// <summary>The holding registers that take a charger's set-points.</summary>
internal sealed class ChargerMap
{
    public required NumberField CurrentA { get; set; }

    public required NumberField VoltageV { get; set; }

    public EnableField? Enable { get; set; }

    /// <summary>Use functions 05 and 06, for a charger that lacks 15 and 16.</summary>
    public bool SingleWrites { get; set; }

    public bool ReadBack { get; set; } = true;
}

/// <summary>The holding register or coil that turns a charger's output on.</summary>
internal sealed class EnableField
{
    [Range(0, 65_535)]
    public int? Register { get; set; }

    [Range(0, 65_535)]
    public int? Coil { get; set; }

    [Range(0, 65_535)]
    public int OnValue { get; set; } = 1;

    [Range(0, 65_535)]
    public int OffValue { get; set; }
}
