using System.Globalization;

namespace GaugeActors.Devices.ImpedanceTrack;

/// <summary>One of TI's FlashStream files for I2C: writes, compares and waits that program a gauge.</summary>
internal sealed class FlashStream
{
    // As the files write them, with the read bit: the gauge, and its boot ROM.
    private const byte GaugeAddress = 0xAA, RomAddress = 0x16;

    // TI's longest waits, for an erase or a restart, are a few seconds.
    private const int LongestWaitMs = 60_000;
    private const int Registers = 256;

    private readonly List<Step> _steps;

    private FlashStream(List<Step> steps) => _steps = steps;

    /// <summary>The number of writes, reads, compares and waits.</summary>
    public int Steps => _steps.Count;

    /// <summary>It talks to the boot ROM, where an interrupted load can leave the gauge. That address is a Smart Battery's too.</summary>
    public bool UsesRomMode => _steps.Exists(step => step.Address == RomAddress);

    /// <summary>Checks a whole file.</summary>
    /// <exception cref="FormatException">It names the first bad line, and the cause.</exception>
    public static FlashStream Parse(string text)
    {
        var steps = text.TrimStart('\uFEFF').ReplaceLineEndings("\n").Split('\n')
            .Select((line, index) => (Text: line.Split(';')[0].Trim(), Number: index + 1))
            .Where(line => line.Text.Length > 0)
            .Select(line => ParseLine(line.Text, line.Number))
            .ToList();
        return steps.Exists(step => step.Kind != 'X') ? new FlashStream(steps) : throw new FormatException("The file has nothing to write or compare.");
    }

    /// <summary>Runs the file, one transaction a line. Nothing else may talk to the gauge meanwhile.</summary>
    /// <param name="link">The way to the gauge.</param>
    /// <param name="progress">Is told the number of steps done.</param>
    /// <exception cref="ChipRefusedException">A line failed, which it names. No later line was run.</exception>
    public async Task LoadAsync(IDeviceLink link, Action<int>? progress = null)
    {
        var (gauge, rom) = (new GaugeWire(link, GaugeAddress >> 1), new GaugeWire(link, RomAddress >> 1));
        foreach (var (index, step) in _steps.Index())
        {
            try
            {
                await RunAsync(step, step.Address == RomAddress ? rom : gauge, link);
            }
            catch (Exception error) when (error is PackGoneException or GlitchException)
            {
                throw Failed(step, error.Message);
            }

            progress?.Invoke(index + 1);
        }
    }

    private static async Task RunAsync(Step step, GaugeWire wire, IDeviceLink link)
    {
        switch (step.Kind)
        {
            case 'X':
                await link.DelayAsync(TimeSpan.FromMilliseconds(step.Count));
                break;
            case 'R':
                await wire.ReadAsync(step.Register, step.Count);
                break;

            // A write may erase or program, so it is never repeated.
            case 'W' when !await wire.TryWriteAsync([step.Register, .. step.Data]):
                throw Failed(step, $"address {step.Address:X2} did not acknowledge the write.");
            case 'C' when await wire.CompareAsync(step.Register, step.Data) is var found && !found.SequenceEqual(step.Data):
                throw Failed(step, $"expected {Convert.ToHexString(step.Data)} at {step.Register:X2}, found {Convert.ToHexString(found)}.");
        }
    }

    private static ChipRefusedException Failed(Step step, string cause) => new($"Line {step.Line}: {cause}");

    private static Step ParseLine(string text, int line)
    {
        FormatException Bad(string cause) => new($"Line {line}: {cause}");
        byte Hex(string field) => field.Length == 2 && byte.TryParse(field, NumberStyles.AllowHexSpecifier, null, out var value)
            ? value
            : throw Bad($"expected two hex digits, found \"{field}\".");

        var kind = char.ToUpperInvariant(text[0]);
        if (kind is not ('W' or 'C' or 'R' or 'X') || text is not [_, ':', ..])
            throw Bad("expected W:, C:, R:, X: or a comment.");

        var fields = text[2..].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (kind == 'X')
        {
            return fields is [var field] && int.TryParse(field, NumberStyles.None, CultureInfo.InvariantCulture, out var ms) && ms <= LongestWaitMs
                ? new Step(line, kind) { Count = ms }
                : throw Bad($"expected a wait of 0 to {LongestWaitMs} ms, in decimal.");
        }

        if (fields.Length < 3)
            throw Bad("expected an address, a register and data.");
        var step = new Step(line, kind) { Address = Hex(fields[0]), Register = Hex(fields[1]) };
        if (step.Address is not (GaugeAddress or RomAddress))
            throw Bad($"expected a gauge's address, AA or 16, found {step.Address:X2}. A file for HDQ has none, and can't be loaded.");

        // Sources differ on whether a read's length is decimal or hex. Below ten it makes no difference.
        if (kind == 'R')
        {
            return fields is [_, _, var length] && length.TrimStart('0') is [>= '1' and <= '9' and var digit]
                ? step with { Count = digit - '0' }
                : throw Bad("expected a length of 1 to 9; the radix of a longer one is unconfirmed.");
        }

        return step.Register + fields.Length - 2 <= Registers ? step with { Data = [.. fields.Skip(2).Select(Hex)] } : throw Bad("the data runs past register FF.");
    }

    private sealed record Step(int Line, char Kind)
    {
        public byte Address { get; init; }

        public byte Register { get; init; }

        public byte[] Data { get; init; } = [];

        /// <summary>Milliseconds to wait, or bytes to read.</summary>
        public int Count { get; init; }
    }
}
