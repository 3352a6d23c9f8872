using GaugeActors.Devices.Hdq;

namespace GaugeActors.Devices.Monitors;

/// <summary>Drives TI's battery monitors, which count charge and leave the gauging to the host.</summary>
internal sealed class MonitorDriver(MonitorChip chip, DriverContext context) : IChipDriver
{
    private const int IdentityLength = 8;
    private const int GainTrimByte = 1;
    private const int ChargeTimeRolledOver = 0x20;
    private const int DischargeTimeRolledOver = 0x10;
    private const int ClearCharge = 0x03;
    private const int ClearSelfDischarge = 0x04;
    private const int ClearTimers = 0x18;
    private const int ErasePageZero = 0x40;
    private const int RamToFlash = 0x45;
    private const int FlashToRam = 0x48;

    // Memory is read in pieces, so that a new pack does not hold up its neighbours for a second.
    private const int MemoryPiece = 16;

    // Far outside what a lithium pack survives: such a value is all ones or all zeros, and is no reading.
    private const double LeastCelsius = -60;
    private const double MostCelsius = 150;

    private byte[] _identity = [];
    private double _ahPerCount;

    // The last confirmed raw values. A register that still holds one needs no second read.
    private Counters? _counters;
    private int? _flags, _temperature, _voltage;

    public Task<string?> IdentifyAsync() => context.Link.RunAsync((IHdqLine line) =>
    {
        var registers = new HdqRegisters(line);
        if (registers.Sample(chip.Identity) is null)
            return null;

        var identity = ReadIdentity(registers);
        if (identity.All(b => b == 0x00) || identity.All(b => b == 0xFF))
            return null;
        if (chip.DeviceCode is { } code && identity[^1] != code)
            throw new ChipRefusedException($"This is no {chip.Name}: its device code is {identity[^1]:X2}, not {code:X2}.");

        _identity = identity;
        return Convert.ToHexString([.. identity.Reverse()]);
    });

    public async Task<ChipDescription> SetUpAsync()
    {
        (_counters, _flags, _temperature, _voltage) = (null, null, null, null);
        var image = new byte[MemoryLayout.Length];
        foreach (var piece in Enumerable.Range(0, image.Length).Chunk(MemoryPiece))
            await TransactAsync(registers => Array.ForEach(piece, address => image[address] = registers.Read(address)));

        var (counters, hours) = await TransactAsync(registers => (ReadCounters(registers), ReadTimerHours(registers)));
        var memory = MemoryLayout.Read(image, counters, chip, context);
        var milliohms = memory.Design?.SenseMilliohms ?? context.SenseMilliohms
            ?? throw new ChipRefusedException("The pack's memory names no sense resistor: set sense-milliohms on the bay.");
        _ahPerCount = chip.AhPerCount(milliohms);
        return new ChipDescription
        {
            Scale = new CounterScale { AhPerCount = _ahPerCount, Bits = 16, MaxCurrentA = chip.RangeMillivolts / milliohms },
            Memory = memory,
            SecondsSinceMaintenance = hours * 3600,
        };
    }

    public Task<Reading> ReadAsync() => TransactAsync(registers => new Reading
    {
        Counters = ReadCounters(registers),
        TemperatureC = ReadTemperature(registers),
        VoltageV = ReadVoltage(registers),
    });

    public Task<double?> ReadVoltageAsync() => chip.HasVoltage ? TransactAsync(ReadVoltage) : Task.FromResult<double?>(null);

    public async Task MaintainAsync(Maintenance work)
    {
        var counters = await TransactAsync(registers => Clear(registers, work));
        if (work.Variables is null || MemoryLayout.Write(work.Variables, counters, _ahPerCount) is not { } image)
            return;

        await TransactAsync(registers => Store(registers, image));
        if (!work.WriteFlash)
            return;

        // Flash can only clear bits, so the page is erased first. RAM hides it, so it is checked by copying it back.
        var page = await TransactAsync(registers => Enumerable.Range(0, MemoryLayout.PageLength).Select(a => registers.Read(a)).ToArray());
        await TransactAsync(registers =>
        {
            Store(registers, page);
            RunFlashCommand(registers, ErasePageZero);
            RunFlashCommand(registers, RamToFlash);
            RunFlashCommand(registers, FlashToRam);
            if (page.Where((value, address) => registers.Read(address, value) != value).Any())
                throw new GlitchException("The flash does not hold what was written to it.");
        });
    }

    // Returns the baseline as the chip now has it: zero if its counters were cleared.
    private Counters Clear(HdqRegisters registers, Maintenance work)
    {
        CheckIdentity(registers);
        var kept = registers.Read(chip.Clear) & chip.ClearKeeps;
        var (before, baseline) = (ReadCounters(registers), work.Baseline);
        var unmoved = (before.Charge, before.Discharge) == (baseline.Charge, baseline.Discharge);
        registers.Command(
            chip.Clear,
            kept | ClearTimers | (work.ClearCharge && unmoved ? ClearCharge : 0) | (work.ClearSelfDischarge ? ClearSelfDischarge : 0));

        if (baseline.ResetFlag == true)
            registers.Command(chip.ResetFlag.Register, registers.Read(chip.ResetFlag.Register) & ~chip.ResetFlag.Mask);

        var after = ReadCounters(registers);
        return work.ClearCharge && (after.Charge < baseline.Charge || after.Discharge < baseline.Discharge) ? default : baseline;
    }

    // The valid flag goes down first and up last, so that a write cut short never looks like a clean save.
    private void Store(HdqRegisters registers, byte[] image)
    {
        CheckIdentity(registers);
        registers.Store(MemoryLayout.ValidFlag, 0);
        for (var address = 0; address < image.Length; address++)
        {
            if (address != MemoryLayout.ValidFlag)
                registers.Store(address, image[address]);
        }

        registers.Store(MemoryLayout.ValidFlag, image[MemoryLayout.ValidFlag]);
    }

    // The register reads 0 when the command is done; the reads themselves are the wait.
    private void RunFlashCommand(HdqRegisters registers, int command)
    {
        const int MostPolls = 50;
        registers.Command(chip.FlashCommand, command);
        if (!Enumerable.Range(0, MostPolls).Any(_ => registers.Read(chip.FlashCommand) == 0))
            throw new GlitchException($"Flash command {command:X2} did not finish.");
    }

    // The flag is read last, so a reset in mid-read can't pass off its zeros as a wrap.
    private Counters ReadCounters(HdqRegisters registers)
    {
        var counters = new Counters
        {
            Charge = registers.ReadWord(chip.Charge, (int?)_counters?.Charge),
            Discharge = registers.ReadWord(chip.Discharge, (int?)_counters?.Discharge),
            SelfDischarge = registers.ReadWord(chip.SelfDischarge, _counters?.SelfDischarge),
        };
        _flags = registers.Read(chip.ResetFlag.Register, _flags);
        _counters = counters with { ResetFlag = (_flags & chip.ResetFlag.Mask) != 0 };
        return _counters.Value;
    }

    private double ReadTimerHours(HdqRegisters registers)
    {
        var mode = registers.Read(chip.Mode);
        return MonitorChip.TimerHours(registers.ReadWord(chip.ChargeTime), (mode & ChargeTimeRolledOver) != 0)
            + MonitorChip.TimerHours(registers.ReadWord(chip.DischargeTime), (mode & DischargeTimeRolledOver) != 0);
    }

    private double? ReadTemperature(HdqRegisters registers)
    {
        _temperature = registers.ReadWord(chip.Temperature, _temperature);
        var celsius = MonitorChip.Celsius(_temperature.Value);
        return celsius is > LeastCelsius and < MostCelsius ? celsius : null;
    }

    private double? ReadVoltage(HdqRegisters registers)
    {
        if (!chip.HasVoltage)
            return null;

        _voltage = registers.ReadWord(chip.Voltage, _voltage);
        var atEndOfRange = (_voltage & 0x7FF) is 0 or 0x7FF;
        return atEndOfRange ? null : MonitorChip.Volts(_voltage.Value, _identity[GainTrimByte]);
    }

    // A wrong identity makes a phantom pack, so it takes one more agreeing read than other values.
    private byte[] ReadIdentity(HdqRegisters registers)
    {
        var identity = new byte[IdentityLength];
        for (var i = 0; i < identity.Length; i++)
            identity[i] = registers.Read(chip.Identity + i, _identity.Length > 0 ? _identity[i] : null, agreeing: 4);
        return identity;
    }

    private void CheckIdentity(HdqRegisters registers)
    {
        if (!ReadIdentity(registers).AsSpan().SequenceEqual(_identity))
            throw new PackGoneException("Another chip answered.");
    }

    // The identity is read after the work, which ties the result to the pack.
    private Task<T> TransactAsync<T>(Func<HdqRegisters, T> work) => context.Link.RunAsync((IHdqLine line) =>
    {
        var registers = new HdqRegisters(line);
        var result = work(registers);
        CheckIdentity(registers);
        return result;
    });

    private Task<bool> TransactAsync(Action<HdqRegisters> work) => TransactAsync(registers =>
    {
        work(registers);
        return true;
    });
}
