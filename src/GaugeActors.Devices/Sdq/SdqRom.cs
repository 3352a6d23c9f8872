namespace GaugeActors.Devices.Sdq;

/// <summary>Finds chips by their ROM: a family code, a 48-bit serial number and a CRC.</summary>
internal static class SdqRom
{
    public const byte Match = 0x55;

    private const byte ReadRom = 0x33, SearchRom = 0xF0;
    private const int Length = 8, Bits = 64, BitsBeforeCrc = 56;
    private const int Tries = 5;

    // Noise could make a search branch for ever. No real line has this many chips.
    private const int MostChips = 64;

    /// <summary>A ROM as a pack's id: CRC first, family code last.</summary>
    public static string Name(byte[] rom) => Convert.ToHexString([.. rom.Reverse()]);

    /// <summary>The ROM that an id names; null if it is not 16 hex digits with a right CRC.</summary>
    public static byte[]? Parse(string name) =>
        name.Length == 2 * Length && name.All(char.IsAsciiHexDigit) && Convert.FromHexString(name).Reverse().ToArray() is var rom && IsValid(rom)
            ? rom
            : null;

    public static bool IsPresent(ISdqLine line, byte[] rom) => Enumerable.Range(0, Tries).Any(_ => Follow(line, rom) is not null);

    /// <summary>The ROM of the only chip on the line; null if there is none.</summary>
    /// <exception cref="ChipRefusedException">There are several.</exception>
    public static byte[]? Only(ISdqLine line)
    {
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            if (!line.Reset() && !line.Reset())
                return null;
            if (line.Transfer([ReadRom], Length) is { } rom && IsValid(rom) && Follow(line, rom) == 0)
                return rom;
            if (Search(line) is { Count: > 1 } several)
            {
                throw new ChipRefusedException(
                    $"{several.Count} chips share this line: {string.Join(", ", several.Select(Name).Order())}. Set monitor.rom on the bay to one of them.");
            }
        }

        throw new GlitchException("A chip is present, but gives no ROM with a right CRC.");
    }

    /// <summary>Every ROM on the line; null if noise spoiled the search.</summary>
    public static List<byte[]>? Search(ISdqLine line)
    {
        var found = new List<byte[]>();
        var forks = new Stack<bool[]>([[]]);
        while (forks.TryPop(out var start))
        {
            if (found.Count == MostChips || Descend(line, start, forks) is not { } rom || !IsValid(rom) || Follow(line, rom) is null)
                return null;
            found.Add(rom);
        }

        return found;
    }

    // For each bit the chips send it and its complement, and the host's choice drops those that differ.
    private static byte[]? Descend(ISdqLine line, bool[] start, Stack<bool[]> forks)
    {
        if (line.Transfer([SearchRom], 0) is null)
            return null;

        var path = new bool[Bits];
        for (var bit = 0; bit < Bits; bit++)
        {
            bool[] slots = [true, true];
            line.Exchange(slots);
            var (anyZero, anyOne) = (!slots[0], !slots[1]);
            if (!anyZero && !anyOne)
                return null;
            if (anyZero && anyOne && bit >= start.Length)
                forks.Push([.. path[..bit], true]);

            path[bit] = bit < start.Length ? start[bit] : !anyZero;
            line.Exchange([path[bit]]);
        }

        return SdqBytes.Pack(path);
    }

    // A search along a known ROM needs no decisions, so it is one exchange. Returns the forks met; null if the chip is not there.
    private static int? Follow(ISdqLine line, byte[] rom)
    {
        if (line.Transfer([SearchRom], 0) is null)
            return null;

        var slots = new bool[3 * Bits];
        for (var slot = 0; slot < slots.Length; slot++)
            slots[slot] = slot % 3 < 2 || SdqBytes.Bit(rom, slot / 3);
        line.Exchange(slots);

        var forks = 0;
        for (var bit = 0; bit < Bits; bit++)
        {
            var (anyZero, anyOne) = (!slots[3 * bit], !slots[3 * bit + 1]);
            if (!(SdqBytes.Bit(rom, bit) ? anyOne : anyZero) || (anyZero && anyOne && bit >= BitsBeforeCrc))
                return null;
            forks += anyZero && anyOne ? 1 : 0;
        }

        return forks;
    }

    // All zeros have a right CRC, and are what a line held low gives.
    private static bool IsValid(byte[] rom) => SdqBytes.Crc(rom) == 0 && rom.Any(value => value != 0);
}
