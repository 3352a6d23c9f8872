using System.ComponentModel.DataAnnotations;
using GaugeActors.Devices;

namespace GaugeActors;

/// <summary>One slot for a pack.</summary>
public sealed class BayOptions
{
    /// <summary>The name of its bus.</summary>
    public required string Bus { get; set; }

    /// <summary>The chip that it reads, such as <c>bq26220</c>.</summary>
    public required string Chip { get; set; }

    /// <summary>The name of the cell that its packs have. Design data in a pack's memory overrides it.</summary>
    public required string Cell { get; set; }

    /// <summary>The chip's address on its bus: 7 bits on I2C, or the protocol's own. The default is its first: 0x40 for an ina228.</summary>
    public int? Address { get; set; }

    /// <summary>For a <c>power-supply</c>: the name of its folder, such as <c>BAT0</c>.</summary>
    public string? Device { get; set; }

    /// <summary>For a <c>modbus</c> device: the file of its register map, or the name of a shipped map.</summary>
    public string? Map { get; set; }

    /// <summary>Its <c>tcp</c> bus leads to a serial server that passes Modbus RTU through. The default is Modbus TCP.</summary>
    public bool RtuOverTcp { get; set; }

    /// <summary>The sense resistor, for packs whose memory names none.</summary>
    [Range(0.001, 100_000)]
    public double? SenseMilliohms { get; set; }

    /// <summary>The most current expected. If given, a sense resistor too large for it is refused.</summary>
    [Range(0.000_001, 100_000)]
    public double? PeakCurrentA { get; set; }

    /// <summary>True charge over counted charge, at 25 °C. The default is 1.</summary>
    [Range(0.5, 2)]
    public double Gain { get; set; } = 1;

    /// <summary>The sense resistor is wired backwards, or a BMS gives its current the other sign. The record in a pack's memory is then neither read nor written.</summary>
    public bool Reversed { get; set; }

    /// <summary>How the gain changes with temperature. The default is 0.</summary>
    [Range(-2000.0, 2000)]
    public double GainPpmPerKelvin { get; set; }

    /// <summary>The current that the chip counts when none flows. The default is 0.</summary>
    [Range(-10.0, 10)]
    public double OffsetA { get; set; }

    /// <summary>The bay's channel on its line's analogue switch.</summary>
    [Range(0, 255)]
    public int? Channel { get; set; }

    /// <summary>The bay's place behind an I2C multiplexer.</summary>
    public MuxOptions? Mux { get; set; }

    /// <summary>Settings for a bq2018, bq2019, bq2023, bq26200 or bq26220.</summary>
    public MonitorSettings Monitor { get; } = new();

    /// <summary>Settings for a TWL6030.</summary>
    public Twl6030Settings Twl6030 { get; } = new();

    /// <summary>Settings for a bq27xxx gauge.</summary>
    public ImpedanceTrackSettings ImpedanceTrack { get; } = new();

    /// <summary>Settings for a Smart Battery.</summary>
    public SbsSettings Sbs { get; } = new();

    /// <summary>Settings for a pack with a BMS, a Modbus device or a Linux power supply.</summary>
    public BmsSettings Bms { get; } = new();

    /// <summary>Its charger, if that takes set-points.</summary>
    public ChargerOptions? Charger { get; set; }

    /// <summary>The most that its charger draws. A power budget needs it for a charger that has only an enable pin.</summary>
    [Range(0.001, 1e9)]
    public double? ChargerW { get; set; }

    /// <summary>The id of a pack that is built in, where the chip has none. By default each pack put in gets a provisional id.</summary>
    public string? Pack { get; set; }

    /// <summary>The bay's pins.</summary>
    public BayPins Pins { get; } = new();

    /// <summary>The pack's voltage, for a chip that can't measure it.</summary>
    public SensorOptions? Voltage { get; set; }

    /// <summary>The pack's temperature, in place of the chip's own.</summary>
    public SensorOptions? Thermistor { get; set; }

    /// <summary>In a replay: the id of the one pack that comes and goes, where the chip has none.</summary>
    internal string? KnownPack { get; set; }

    /// <summary>In a replay: gives the cells' voltages that the log has, in place of any that the chip reports.</summary>
    internal Func<IReadOnlyList<double>?>? ReadCellVoltages { get; set; }

    internal RegisterMap? RegisterMap { get; set; }

    internal Route Route => Mux?.Route ?? new(Channel);

    internal bool HasCharger => Charger is not null || Pins.ChargerEnable is not null;
}

/// <summary>A channel of a TCA9548A or PCA9548.</summary>
public sealed class MuxOptions
{
    /// <summary>The multiplexer's I2C address. The default is 0x70.</summary>
    [Range(0x70, 0x77)]
    public int Address { get; set; } = 0x70;

    /// <summary>The channel.</summary>
    [Range(0, 7)]
    public required int Channel { get; set; }

    internal Route Route => new(Channel, Address);
}
