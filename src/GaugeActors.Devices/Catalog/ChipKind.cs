using GaugeActors.Devices.Ascii;
using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Daly;
using GaugeActors.Devices.ImpedanceTrack;
using GaugeActors.Devices.Ina228;
using GaugeActors.Devices.Jbd;
using GaugeActors.Devices.Jk;
using GaugeActors.Devices.Modbus;
using GaugeActors.Devices.Monitors;
using GaugeActors.Devices.PowerSupply;
using GaugeActors.Devices.Sbs;
using GaugeActors.Devices.Twl6030;

namespace GaugeActors.Devices;

/// <summary>A row in the table of chips.</summary>
/// <param name="Name">Its name in configuration.</param>
/// <param name="Protocol">The bus that it needs.</param>
/// <param name="CreateDriver">Makes its driver.</param>
internal sealed record ChipKind(string Name, Protocol Protocol, Func<DriverContext, IChipDriver> CreateDriver)
{
    private const double OneCellVolts = 5;

    public static IReadOnlyList<ChipKind> All { get; } =
    [
        Monitor(MonitorChip.Bq2018),
        Monitor(MonitorChip.Bq2019),
        Monitor(MonitorChip.Bq2023),
        Monitor(MonitorChip.Bq26200),
        Monitor(MonitorChip.Bq26220),
        new("ina228", Protocol.I2c, context => new Ina228Driver(context))
        {
            RangeMillivolts = Ina228Chip.RangeMillivolts,
            MaxVoltage = Ina228Chip.MaxVoltage,
            Addresses = (Ina228Chip.FirstAddress, Ina228Chip.LastAddress),
            NeedsSenseResistor = true,
            StaysInBay = true,
        },
        new("twl6030", Protocol.I2c, context => new Twl6030Driver(context))
        {
            RangeMillivolts = Twl6030Counter.RangeMillivolts,
            MaxVoltage = Twl6030Adc.MaxVoltage,
            Addresses = (Twl6030Registers.GaugeAddress, Twl6030Registers.GaugeAddress),
            NeedsSenseResistor = true,
            StaysInBay = true,
        },
        .. GaugeChip.All.Select(ImpedanceTrack),
        new("sbs", Protocol.I2c, context => new SbsDriver(context))
        {
            MaxVoltage = double.PositiveInfinity,
            Addresses = (SbsRegisters.Address, SbsRegisters.Address),
            Gauges = true,
        },
        Bms("jbd", _ => new JbdReader()) with { Bauds = [9600] },
        Bms("daly", context => new DalyReader(context.Address ?? DalyFrames.FirstBoard)) with { Bauds = [9600], Addresses = (DalyFrames.FirstBoard, DalyFrames.LastBoard) },
        Bms("jk", _ => new JkReader()) with { Bauds = [115_200] },
        Bms("pylontech", context => new PylontechReader(context.Address ?? PylontechReader.Addresses.First)) with { Bauds = [115_200, 9600], Addresses = PylontechReader.Addresses },
        Bms("pace", context => new PaceReader(context.Address ?? PaceReader.Addresses.First)) with { Bauds = [9600, 115_200], Addresses = PaceReader.Addresses },
        Bms("pace-modbus", context => new ModbusReader(context)) with { Addresses = (ModbusReader.FirstAddress, ModbusReader.LastAddress), Bauds = [9600] },
        Bms("modbus", context => new ModbusReader(context)) with { Addresses = (ModbusReader.FirstAddress, ModbusReader.LastAddress) },
        Bms("power-supply", context => new PowerSupplyReader(context)) with { Protocol = Protocol.Sysfs },
    ];

    /// <summary>The range of its current input, if it takes a sense resistor.</summary>
    public double? RangeMillivolts { get; init; }

    /// <summary>The most that it can measure, if it has a voltage input.</summary>
    public double? MaxVoltage { get; init; }

    /// <summary>The addresses that it can have, if its bus has any. The first is the default.</summary>
    public (int First, int Last)? Addresses { get; init; }

    /// <summary>It has no memory to name its sense resistor, so its bay must.</summary>
    public bool NeedsSenseResistor { get; init; }

    /// <summary>It belongs to the bay, so it goes on answering when the pack has gone, and sees nothing of the pack elsewhere.</summary>
    public bool StaysInBay { get; init; }

    /// <summary>It gauges by itself, and shows no counter.</summary>
    public bool Gauges { get; init; }

    /// <summary>It measures a current, which we poll and integrate. It gauges by itself, and we gauge beside it.</summary>
    public Func<DriverContext, IBmsReader>? CreateReader { get; init; }

    /// <summary>The speeds that it is found at on a serial line, the usual one first.</summary>
    public IReadOnlyList<int> Bauds { get; init; } = [];

    public static ChipKind? Find(string name) => All.FirstOrDefault(chip => chip.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The row for a user's own driver.</summary>
    public static ChipKind Custom(string name, Func<DriverContext, IChipDriver> create) =>
        new(name, Protocol.Any, context => new CheckedDriver(name, create(context)));

    private static ChipKind Bms(string name, Func<DriverContext, IBmsReader> createReader) =>
        new(name, Protocol.Serial, context => new BmsDriver(name, () => createReader(context), context)) { CreateReader = createReader, MaxVoltage = double.PositiveInfinity };

    private static ChipKind Monitor(MonitorChip chip) => new(chip.Name, chip.Protocol, context => new MonitorDriver(chip, context))
    {
        RangeMillivolts = chip.RangeMillivolts,
        MaxVoltage = chip.Voltage is null ? null : MonitorChip.MaxVoltage,
    };

    private static ChipKind ImpedanceTrack(GaugeChip chip) => new(chip.Name, Protocol.I2c, context => new ImpedanceTrackDriver(chip, context))
    {
        RangeMillivolts = chip.RangeMillivolts,
        MaxVoltage = OneCellVolts,
        Addresses = (GaugeChip.Address, GaugeChip.Address),
        Gauges = true,
    };
}
