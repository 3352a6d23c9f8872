namespace GaugeActors.Devices.Monitors;

/// <summary>Moves the image that <see cref="MemoryLayout"/> describes to and from a monitor's RAM and flash.</summary>
internal sealed class MonitorMemory(MonitorChip chip, MonitorLink link)
{
    public const int FlashCommand = 0x62, CalibrateAndSleep = 0xF7;

    private const int ProgramData = 0x6F, ProgramAddress = 0x70;
    private const int ProgramByte = 0x0F, ErasePageZero = 0x40, RamToFlash = 0x45, FlashToRam = 0x48;
    private const byte Erased = 0xFF;

    // Memory is read in pieces, so that a new pack does not hold up its neighbours for a second.
    private const int Piece = 16;

    /// <summary>Why the saved variables never reach this chip's flash; null if they do, or it has none.</summary>
    public string? WhyNotSavedToFlash => chip.Flash is FlashAccess.ReadOnly or FlashAccess.ProgramOnly
        ? $"Saved variables are kept in RAM only: the {chip.Name}'s commands to erase and rewrite flash are unconfirmed."
        : null;

    public async Task<byte[]> ReadAsync()
    {
        var image = new List<byte>();
        while (image.Count < MemoryLayout.Length)
        {
            var address = image.Count + (image.Count < MemoryLayout.PageLength ? chip.Ram : 0);
            image.AddRange(await link.ReadAsync(registers => registers.ReadBytes(address, Piece)));
        }

        return [.. image];
    }

    public Task SaveAsync(byte[] variables) => link.WriteAsync(registers => Store(registers, variables));

    /// <summary>Copies the page of RAM to flash, on a chip whose commands for that are confirmed.</summary>
    public async Task CopyToFlashAsync()
    {
        if (chip.Flash != FlashAccess.Whole)
            return;

        // Flash can only clear bits, so the page is erased first. RAM hides it, so it is checked by copying it back.
        var page = await link.ReadAsync(registers => registers.ReadBytes(0, MemoryLayout.PageLength));
        await link.WriteAsync(registers =>
        {
            Store(registers, page);
            Run(registers, ErasePageZero);
            Run(registers, RamToFlash);
            Run(registers, FlashToRam);
            if (page.Where((value, address) => registers.Read(address, value) != value).Any())
                throw new GlitchException("The flash does not hold what was written to it.");
        });
    }

    /// <summary>Writes the maker's part of an image over one that is blank there, or that holds an earlier try cut short.</summary>
    public async Task ProvisionAsync(byte[] found, byte[] wanted)
    {
        if (chip.Flash == FlashAccess.ReadOnly)
            throw new ChipRefusedException($"The {chip.Name}'s command to program flash is unconfirmed, and a wrong one could spoil the pack.");

        var changes = Enumerable.Range(0, wanted.Length).Where(address => found[address] != wanted[address]).ToList();
        var isRam = chip.Flash == FlashAccess.NoFlash;

        // Bytes are written in order, so after an interrupted attempt everything from the first differing byte is blank.
        var rest = found.Skip(changes.FirstOrDefault(found.Length)).Distinct().ToArray();
        if (!(rest is [Erased] || (isRam && rest is [0])) || !MemoryLayout.IsSpareBlank(found))
            throw new ChipRefusedException("The pack's memory is not blank, and is never overwritten.");

        if (isRam)
        {
            await WriteLabelledRamAsync(changes, wanted);
            return;
        }

        foreach (var address in changes)
            await link.WriteAsync(registers => Program(registers, address, wanted[address]));
    }

    // These bytes are the chip's identity, so that can be checked only before the first, and is then read anew.
    private async Task WriteLabelledRamAsync(List<int> changes, byte[] wanted)
    {
        var hasBegun = false;
        await link.RunAsync((registers, checkIdentity) =>
        {
            if (!hasBegun)
                checkIdentity();
            hasBegun = true;
            changes.ForEach(address => registers.Store(address, wanted[address]));
            return true;
        });
        await link.IdentifyAsync();
    }

    // Programming can't be undone, so its address and data are read back before the command.
    private static void Program(IMonitorRegisters registers, int address, byte value)
    {
        registers.Store(ProgramAddress, (byte)address);
        registers.Store(ProgramData, value);
        Run(registers, ProgramByte);
        if (registers.Read(address) != value)
            throw new GlitchException($"Flash byte {address:X2} does not hold what was written to it.");
    }

    // The valid flag is cleared first and set last, so that an interrupted write never looks like a complete one.
    private void Store(IMonitorRegisters registers, byte[] image)
    {
        registers.Store(chip.Ram + MemoryLayout.ValidFlag, 0);
        for (var address = 0; address < image.Length; address++)
        {
            if (address != MemoryLayout.ValidFlag)
                registers.Store(chip.Ram + address, image[address]);
        }

        registers.Store(chip.Ram + MemoryLayout.ValidFlag, image[MemoryLayout.ValidFlag]);
    }

    // The register reads 0 when the command is done; the reads themselves are the wait.
    private static void Run(IMonitorRegisters registers, int command)
    {
        const int MostPolls = 50;
        registers.Command(FlashCommand, command);
        if (!Enumerable.Range(0, MostPolls).Any(_ => registers.Read(FlashCommand) == 0))
            throw new GlitchException($"Flash command {command:X2} did not finish.");
    }
}
