namespace GaugeActors.Devices.Monitors;

/// <summary>Drives TI's battery monitors, which count charge and leave the gauging to the host.</summary>
internal sealed class MonitorDriver : IChipDriver, IProvisionable
{
    private const int GainTrimByte = 1;
    private const int ChargeTimeRolledOver = 0x20;
    private const int DischargeTimeRolledOver = 0x10;
    private const int ClearCharge = 0x03;
    private const int ClearSelfDischarge = 0x04;
    private const int ClearTimers = 0x18;

    // Far outside what a lithium pack survives: such a value is all ones or all zeros, and is no reading.
    private const double LeastCelsius = -60;
    private const double MostCelsius = 150;

    private readonly MonitorChip _chip;
    private readonly DriverContext _bay;
    private readonly MonitorLink _link;
    private readonly MonitorMemory _memory;
    private double _ahPerCount;

    // The last confirmed raw values. A register that still holds one needs no second read.
    private Counters? _counters;
    private int? _flags, _temperature, _voltage;

    public MonitorDriver(MonitorChip chip, DriverContext bay)
    {
        (_chip, _bay) = (chip, bay);
        _link = chip.Protocol == Protocol.Sdq ? new SdqMonitorLink(bay.Monitor.Rom, bay.Link) : new HdqMonitorLink(chip, bay.Link);
        _memory = new MonitorMemory(chip, _link);
    }

    public Task<string?> IdentifyAsync() => _link.IdentifyAsync();

    public async Task<ChipDescription> SetUpAsync()
    {
        (_counters, _flags, _temperature, _voltage) = (null, null, null, null);
        var image = await _memory.ReadAsync();
        var (counters, hours, offset) = await _link.ReadAsync(registers => (ReadCounters(registers), ReadTimerHours(registers), ReadOffset(registers)));
        var memory = MemoryLayout.Read(image, counters, _chip, _bay);
        var milliohms = memory.Design?.SenseMilliohms ?? _bay.SenseMilliohms
            ?? throw new ChipRefusedException("The pack's memory names no sense resistor: set sense-milliohms on the bay.");
        _ahPerCount = _chip.AhPerCount(milliohms);
        return new ChipDescription
        {
            Scale = new CounterScale { AhPerCount = _ahPerCount, Bits = 16, MaxCurrentA = _chip.RangeMillivolts / milliohms },
            Memory = memory,
            SecondsSinceMaintenance = hours * 3600,
            OffsetA = offset * _ahPerCount,
            Caveat = _memory.WhyNotSavedToFlash,
        };
    }

    public Task<Reading> ReadAsync() => _link.ReadAsync(registers => new Reading
    {
        Counters = ReadCounters(registers),
        TemperatureC = ReadTemperature(registers),
        VoltageV = ReadVoltage(registers),
    });

    public Task<Reading?> CheckAsync() => _link.ReadAsync<Reading?>(registers =>
    {
        CheckLine(registers);
        return new Reading { TemperatureC = ReadTemperature(registers), VoltageV = ReadVoltage(registers) };
    });

    public async Task MaintainAsync(Maintenance work)
    {
        var counters = await _link.WriteAsync(registers => Clear(registers, work));
        if (work.Variables is null || MemoryLayout.Write(work.Variables, counters, _ahPerCount) is not { } image)
            return;

        await _memory.SaveAsync(image);
        if (work.WriteFlash)
            await _memory.CopyToFlashAsync();
    }

    public async Task<PackMemory> ProvisionAsync(ManufacturerData maker, DesignData design)
    {
        var found = await _memory.ReadAsync();
        await _memory.ProvisionAsync(found, MemoryLayout.Provision(found, maker, design, _bay.Cell));
        return (await SetUpAsync()).Memory!;
    }

    // Any traffic after the command would end a bq2019's calibration, so the identity is checked only before it.
    public Task<string> StartOffsetCalibrationAsync() => _link.RunAsync((registers, checkIdentity) =>
    {
        checkIdentity();
        return MonitorOffset.Start(_chip, registers);
    });

    // Returns the baseline as the chip now has it: zero if its counters were cleared.
    private Counters Clear(IMonitorRegisters registers, Maintenance work)
    {
        var kept = registers.Read(_chip.Clear) & _chip.ClearKeeps;
        var (before, baseline) = (ReadCounters(registers), work.Baseline);
        var unmoved = (before.Charge, before.Discharge) == (baseline.Charge, baseline.Discharge);
        registers.Command(
            _chip.Clear,
            kept | ClearTimers | (work.ClearCharge && unmoved ? ClearCharge : 0) | (work.ClearSelfDischarge ? ClearSelfDischarge : 0));

        if (baseline.ResetFlag == true && _chip.ResetFlag is var (register, mask))
            registers.Command(register, registers.Read(register) & ~mask);

        var after = ReadCounters(registers);
        return work.ClearCharge && (after.Charge < baseline.Charge || after.Discharge < baseline.Discharge) ? default : baseline;
    }

    // The reset flag is read last, so that counters zeroed by a reset in mid-read are not mistaken for a wrap.
    private Counters ReadCounters(IMonitorRegisters registers)
    {
        var counters = new Counters
        {
            Charge = registers.ReadWord(_chip.Charge, (int?)_counters?.Charge),
            Discharge = registers.ReadWord(_chip.Discharge, (int?)_counters?.Discharge),
            SelfDischarge = registers.ReadWord(_chip.SelfDischarge, _counters?.SelfDischarge),
        };
        if (_chip.ResetFlag is var (register, mask))
        {
            _flags = registers.Read(register, _flags);
            counters = counters with { ResetFlag = (_flags & mask) != 0 };
        }

        CheckLine(registers);
        _counters = counters;
        return counters;
    }

    private void CheckLine(IMonitorRegisters registers)
    {
        if (_chip.ModeProvesLine && (_flags = registers.Read(_chip.Mode, _flags)) is byte.MinValue or byte.MaxValue)
            throw new GlitchException("The registers read as all zeros or all ones: the line may be stuck.");
    }

    private double ReadTimerHours(IMonitorRegisters registers)
    {
        var mode = _chip.RolloverIsUndefinedAtReset && _counters?.ResetFlag == true ? 0 : registers.Read(_chip.Mode);
        return MonitorChip.TimerHours(registers.ReadWord(_chip.ChargeTime), (mode & ChargeTimeRolledOver) != 0)
            + MonitorChip.TimerHours(registers.ReadWord(_chip.DischargeTime), (mode & DischargeTimeRolledOver) != 0);
    }

    private double ReadOffset(IMonitorRegisters registers) => _bay.Monitor.StoredOffset switch
    {
        StoredOffset.Applied => MonitorOffset.CountsAnHour(_chip, registers),
        StoredOffset.Reversed => -MonitorOffset.CountsAnHour(_chip, registers),
        _ => 0,
    };

    private double? ReadTemperature(IMonitorRegisters registers)
    {
        _temperature = _chip.KelvinPerStep is null ? registers.Read(_chip.Temperature, _temperature) : registers.ReadWord(_chip.Temperature, _temperature);
        var celsius = _chip.Celsius(_temperature.Value);
        return celsius is > LeastCelsius and < MostCelsius ? celsius : null;
    }

    private double? ReadVoltage(IMonitorRegisters registers)
    {
        if (_chip.Voltage is not { } register)
            return null;

        _voltage = registers.ReadWord(register, _voltage);
        var atEndOfRange = (_voltage & 0x7FF) is 0 or 0x7FF;
        return atEndOfRange ? null : MonitorChip.Volts(_voltage.Value, _link.Identity[GainTrimByte]);
    }
}
