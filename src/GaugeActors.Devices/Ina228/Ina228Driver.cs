using GaugeActors.Devices.I2c;
using static GaugeActors.Devices.Ina228.Ina228Chip;

namespace GaugeActors.Devices.Ina228;

/// <summary>Drives TI's INA228, which measures current, voltage and temperature, and accumulates the net charge.</summary>
/// <remarks>
/// The chip has no reset flag, so the averaging that we turn on serves as one. All else stays as at power-on, so
/// what it counts between a reset and our noticing is on the same scale, and can be credited.
/// </remarks>
internal sealed class Ina228Driver(DriverContext context) : IChipDriver, IPeekable
{
    // The converter's own offset is about 1 µV; thermal voltages at the shunt's joints add several times that.
    private const double CreepMillivolts = 0.02;

    private readonly int _address = context.Address ?? FirstAddress;

    private enum Settings
    {
        Ours,
        PowerOn,
        Foreign,
    }

    private double Milliohms => context.SenseMilliohms ?? throw new ChipRefusedException("An ina228 needs sense-milliohms on its bay.");

    /// <summary>Reads the voltage of an INA228 that serves as a bay's converter. Its settings don't change that scale.</summary>
    public static Task<double?> ReadVoltageAsync(IDeviceLink link, int address) => link.RunAsync((II2cBus bus) =>
    {
        var registers = new Ina228Registers(bus, address);
        return IsThere(registers, address) ? ReadVoltage(registers) : throw new PackGoneException($"No acknowledge from address {address:X2}.");
    });

    public Task<string?> IdentifyAsync() => TransactAsync(registers => IsThere(registers, _address) ? "" : null);

    // Nothing is written here: the evidence of a reset must remain until the pack has stored it.
    public Task<ChipDescription> SetUpAsync() => Task.FromResult(new ChipDescription
    {
        Scale = new CounterScale
        {
            AhPerCount = AmpsPerStep(Milliohms) / 3600,
            Bits = 8 * Charge.Bytes,
            MaxCurrentA = RangeMillivolts / Milliohms,
            CreepA = CreepMillivolts / Milliohms,
        },
    });

    public Task<Reading> ReadAsync() => TransactAsync(registers =>
    {
        var settings = TakeOver(registers);
        var reading = new Reading
        {
            Counters = new Counters { Net = registers.Read(Charge), ResetFlag = settings == Settings.PowerOn },
            CurrentA = registers.Read(Current) * AmpsPerStep(Milliohms),
            VoltageV = ReadVoltage(registers),
            TemperatureC = registers.Read(DieTemperature) * CelsiusPerStep,
        };

        // Otherwise the count could be from one side of a reset, and the flag from the other.
        return ReadSettings(registers) == settings ? reading : throw new GlitchException("The chip was reset while it was read.");
    });

    // Under another program's settings, only voltage and temperature are on a known scale.
    public Task<Reading> PeekAsync() => TransactAsync(registers => new Reading
    {
        CurrentA = ReadSettings(registers) == Settings.Foreign ? null : registers.Read(Current) * AmpsPerStep(Milliohms),
        VoltageV = ReadVoltage(registers),
        TemperatureC = registers.Read(DieTemperature) * CelsiusPerStep,
    });

    public async Task<Reading?> CheckAsync() => await PeekAsync();

    public Task<double?> ReadVoltageAsync() => TransactAsync(ReadVoltage);

    public Task MaintainAsync(Maintenance work) => work.Baseline.ResetFlag == true
        ? context.Link.RunAsync((II2cBus bus) => new Ina228Registers(bus, _address).Store(AdcConfig, AveragingAdcConfig))
        : Task.CompletedTask;

    private static bool IsThere(Ina228Registers registers, int address)
    {
        if (!registers.Answers())
            return false;

        var maker = registers.ReadWord(Manufacturer, TexasInstruments);
        var device = registers.ReadWord(Device);
        return maker == TexasInstruments && device >> 4 == Die
            ? true
            : throw new ChipRefusedException($"This is no ina228: address {address:X2} has maker {maker:X4} and device {device:X4}.");
    }

    // Under another program's settings the count is on an unknown scale, so the chip starts afresh.
    private static Settings TakeOver(Ina228Registers registers)
    {
        var settings = ReadSettings(registers);
        if (settings != Settings.Foreign)
            return settings;

        registers.Command(Config, SoftReset);
        return ReadSettings(registers) == Settings.PowerOn ? Settings.PowerOn : throw new GlitchException("The chip did not reset.");
    }

    private static Settings ReadSettings(Ina228Registers registers)
    {
        if (registers.ReadWord(Config, PowerOnConfig) != PowerOnConfig || registers.ReadWord(ShuntCal, PowerOnShuntCal) != PowerOnShuntCal)
            return Settings.Foreign;

        return registers.ReadWord(AdcConfig, AveragingAdcConfig) switch
        {
            AveragingAdcConfig => Settings.Ours,
            PowerOnAdcConfig => Settings.PowerOn,
            _ => Settings.Foreign,
        };
    }

    // At either end of its range the input is unwired or overdriven, and says nothing of the pack.
    private static double? ReadVoltage(Ina228Registers registers) =>
        registers.Read(BusVoltage) * VoltsPerStep is var volts and > 0 and < MaxVoltage ? volts : null;

    private Task<T> TransactAsync<T>(Func<Ina228Registers, T> work) => context.Link.RunAsync((II2cBus bus) => work(new Ina228Registers(bus, _address)));
}
