namespace GaugeActors.Devices.ImpedanceTrack;

/// <summary>Gives a gauge its cell's configuration when it has lost it, and leaves it alone otherwise.</summary>
internal sealed class GaugeConfiguration(GaugeChip chip, DriverContext context, GaugeControl control)
{
    // A gauge with RAM keeps Qmax as a share of the design capacity, in these steps.
    private const double QmaxSteps = 16384;

    // Outside these shares of the design capacity, a stored Qmax is another cell's.
    private const double LeastQmax = 0.3, MostQmax = 1.2;

    private const int LargestRamMah = 8000, LargestTaperRate = 2000;
    private const double NominalVolts = 3.7;

    // Charge termination is looked for above the charger's voltage less this.
    private const double TaperWindowV = 0.1;
    private const int InsertionPinEnabled = 1 << 13;
    private const double LeastFlashVolts = 2.8;

    private static readonly TimeSpan ModeTimeout = TimeSpan.FromSeconds(5);
    private static readonly Parameter RamQmax = new(82, 0), RamOpConfig = new(64, 0);

    private readonly DataMemory _memory = new(control.Wire, context.Link);

    private ImpedanceTrackSettings Settings => context.ImpedanceTrack;

    private int DesignMah => Milli(context.Cell.CapacityAh);

    /// <exception cref="ChipRefusedException">The gauge can't be given this cell.</exception>
    public void CheckCell()
    {
        var largest = chip.Memory == GaugeMemory.Ram ? LargestRamMah : short.MaxValue;
        if (DesignMah > largest)
            throw new ChipRefusedException($"A {chip.Name} gauges at most {largest} mAh, but the cell has {DesignMah}.");
    }

    /// <summary>Configures the gauge if it needs that and may be written, and says whether it did.</summary>
    public async Task<bool> RestoreAsync(GaugeCommands commands, double? qmaxAh)
    {
        var isLost = commands.IsUnconfigured || commands.IsBeingConfigured;
        var mayWrite = chip.Memory == GaugeMemory.Ram ? Settings.Writes != GaugeWrites.None : Settings.Writes == GaugeWrites.Flash;
        if (isLost && !mayWrite)
            throw new ChipRefusedException($"The {chip.Name} has lost its configuration, and impedance-track.writes is none: provision it.");

        var awaitsPin = chip.Memory == GaugeMemory.Ram && Settings.InsertByCommand && !commands.HasBattery;
        if (!mayWrite || (!isLost && !awaitsPin && await control.Wire.ReadWordAsync(chip.DesignCapacity, DesignMah) == DesignMah))
            return false;

        await control.CheckTypeAsync();
        await (chip.Memory == GaugeMemory.Ram ? WriteRamAsync(commands, qmaxAh) : WriteFlashAsync(commands));
        return true;
    }

    /// <summary>The learned Qmax of a gauge that would forget it; null for one that keeps it, or is sealed.</summary>
    public async Task<double?> ReadQmaxAsync(ControlStatus status) => chip.Memory == GaugeMemory.Ram && !status.HasFlag(ControlStatus.Sealed)
        ? await _memory.ReadAsync(RamQmax) / QmaxSteps * await control.Wire.ReadWordAsync(chip.DesignCapacity, DesignMah) / 1000
        : null;

    private static int Milli(double value) => (int)Math.Round(1000 * value);

    // The design capacity marks a gauge as configured, so it is written in the last block.
    private async Task WriteRamAsync(GaugeCommands commands, double? qmaxAh)
    {
        var wasSealed = await control.UnsealAsync();
        if (!commands.IsBeingConfigured)
            await ChangeModeAsync(Subcommand.ConfigUpdate, now => now.IsBeingConfigured);

        var cell = context.Cell;
        var qmax = 1000 * qmaxAh / DesignMah is >= LeastQmax and <= MostQmax and { } share ? share : 1;
        if (Settings.InsertByCommand)
            await _memory.WriteAsync([(RamOpConfig, await _memory.ReadAsync(RamOpConfig) & ~InsertionPinEnabled)]);
        await _memory.WriteAsync(
        [
            (RamQmax, (int)Math.Round(qmax * QmaxSteps)),
            (new(82, 10), DesignMah),
            (new(82, 12), Milli(cell.CapacityAh * NominalVolts)),
            (new(82, 16), Milli(cell.EmptyVoltage)),
            (new(82, 27), (int)Math.Min(LargestTaperRate, Math.Round(10 * cell.CapacityAh / cell.TaperCurrentA))),
            (new(82, 29), Milli(cell.FullVoltage - TaperWindowV)),
        ]);

        await ChangeModeAsync(Subcommand.SoftReset, now => !now.IsBeingConfigured && !now.IsUnconfigured);
        if (wasSealed)
            await control.SealAsync();
    }

    private async Task WriteFlashAsync(GaugeCommands commands)
    {
        if (chip.Memory == GaugeMemory.UnconfirmedFlash)
            throw new ChipRefusedException($"The {chip.Name}'s design capacity is not the cell's, and its flash offsets are unconfirmed: provision it from a FlashStream file.");
        if (commands.VoltageV < LeastFlashVolts)
            throw new ChipRefusedException(FormattableString.Invariant($"The {chip.Name} needs {LeastFlashVolts} V to write its flash, and has {commands.VoltageV:0.###} V."));

        var wasSealed = await control.UnsealAsync();
        await _memory.WriteAsync(
        [
            (new(36, 0), Milli(context.Cell.TaperCurrentA)),
            (new(80, 48), Milli(context.Cell.EmptyVoltage)),
            (new(82, 2), DesignMah),
            (new(48, 10), DesignMah),
        ]);
        if (wasSealed)
            await control.SealAsync();

        // Until the new capacity shows, the next reading would write it all again.
        await control.WaitAsync(async () => await control.Wire.ReadWordAsync(chip.DesignCapacity, DesignMah) == DesignMah, ModeTimeout);
    }

    private async Task ChangeModeAsync(int subcommand, Func<GaugeCommands, bool> hasChanged)
    {
        await control.Wire.SendAsync(subcommand);
        if (!await control.WaitAsync(async () => hasChanged(await control.ReadAsync()), ModeTimeout))
            throw new GlitchException($"The gauge did not act on subcommand {subcommand:X4}.");
    }
}
