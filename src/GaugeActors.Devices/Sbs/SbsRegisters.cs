using GaugeActors.Devices.I2c;

namespace GaugeActors.Devices.Sbs;

/// <summary>Confirms reads of a Smart Battery by repeating them until they agree. It never writes.</summary>
internal readonly struct SbsRegisters(II2cBus bus, bool usesPec)
{
    public const int Address = 0x0B;

    private const int Tries = 5;
    private const int MostReads = 24;

    private delegate SmbusResult Attempt<T>(out T value);

    private SmbusDevice Device => new(bus, Address, usesPec);

    // One in 256 corrupt replies has the right code, so even a checked read is repeated.
    private int Agreeing => usesPec ? 2 : 3;

    /// <summary>Whether a pack acknowledges, on a line that is not stuck high or low.</summary>
    public bool Answers()
    {
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            if (IsLineSound())
                return true;
        }

        return false;
    }

    /// <summary>A word that no pack may lack.</summary>
    public ushort Word(SbsCommand command) => OptionalWord(command) ?? throw Lacks(command);

    /// <summary>A word; null if the pack is there but does not know the command.</summary>
    public ushort? OptionalWord(SbsCommand command)
    {
        var self = this;
        return TryConfirm(command, (out ushort word) => self.ReadWord(command, out word), out ushort value) ? value : null;
    }

    /// <summary>A word; null also if its replies are corrupt or never agree, as those of an unknown command may be.</summary>
    public ushort? WordIfSteady(SbsCommand command)
    {
        var self = this;
        return Confirm((out ushort word) => self.ReadWord(command, out word), out ushort value) == SmbusResult.Read ? value : null;
    }

    public string Text(SbsCommand command) => OptionalText(command) ?? throw Lacks(command);

    public string? OptionalText(SbsCommand command)
    {
        var self = this;
        return TryConfirm(command, (out string text) => self.ReadText(command, out text), out string value) ? value : null;
    }

    /// <summary>Whether a single read gives the value expected.</summary>
    public bool ReadsAs(SbsCommand command, ushort expected) => ReadWord(command, out var word) == SmbusResult.Read && word == expected;

    public bool ReadsAs(SbsCommand command, string expected) => ReadText(command, out var text) == SmbusResult.Read && text == expected;

    private static GlitchException Lacks(SbsCommand command) => new($"The pack does not acknowledge {command} ({(byte)command:X2}).");

    private bool TryConfirm<T>(SbsCommand command, Attempt<T> attempt, out T value)
    {
        var result = Confirm(attempt, out value);
        if (result != SmbusResult.Corrupt)
            return result == SmbusResult.Read;

        var advice = usesPec ? " If the pack sends no packet error code, set sbs.pec = false." : "";
        throw new GlitchException($"{command} ({(byte)command:X2}) gave no sound, steady value in {MostReads} reads.{advice}");
    }

    private SmbusResult Confirm<T>(Attempt<T> attempt, out T value)
    {
        var (last, agreeing, refusals) = (default(T), 0, 0);
        for (var reads = 0; reads < MostReads; reads++)
        {
            var result = attempt(out value);
            refusals = result == SmbusResult.NotAcknowledged ? refusals + 1 : 0;
            if (refusals == Tries)
                return Answers() ? result : throw new PackGoneException($"No acknowledge from address {Address:X2}.");
            if (result != SmbusResult.Read)
                continue;

            (last, agreeing) = (value, EqualityComparer<T>.Default.Equals(value, last) ? agreeing + 1 : 1);
            if (agreeing == Agreeing)
                return SmbusResult.Read;
        }

        value = default!;
        return SmbusResult.Corrupt;
    }

    // All zeros and all ones are what a stuck line gives, but also 0 and −1 mA. They count only if the line is sound straight after.
    private SmbusResult ReadWord(SbsCommand command, out ushort word)
    {
        var result = Device.ReadWord((byte)command, out word);
        return result == SmbusResult.Read && word is 0 or ushort.MaxValue && !IsLineSound() ? SmbusResult.Corrupt : result;
    }

    // Some packs pad a name, or follow it with a zero and private bytes.
    private SmbusResult ReadText(SbsCommand command, out string text)
    {
        var result = Device.ReadBlock((byte)command, out var block);
        text = string.Concat(block.TakeWhile(code => code != 0).Select(code => code is >= 0x20 and < 0x7F ? (char)code : '?')).Trim();
        return result == SmbusResult.Read && block.Length == 0 && !IsLineSound() ? SmbusResult.Corrupt : result;
    }

    private bool IsLineSound() =>
        new SmbusDevice(bus, Address, usesPec: false).ReadWord((byte)SbsCommand.DesignVoltage, out var word) == SmbusResult.Read
        && word is not (0 or ushort.MaxValue);
}
