using System.Buffers.Binary;
using GaugeActors.Devices.I2c;

namespace GaugeActors.Devices.ImpedanceTrack;

/// <summary>Transfers to one gauge, paced so that no standard command is read more than twice a second: its watchdog would reset it.</summary>
/// <remarks>The bus retries without a pause, which would break that limit. So nothing here glitches inside a transaction, or runs twice.</remarks>
internal sealed class GaugeWire(IDeviceLink link, int address = GaugeChip.Address)
{
    public static readonly TimeSpan Window = TimeSpan.FromSeconds(1);

    private const byte Control = 0x00;
    private const int FirstExtendedCommand = 0x3E;

    // Enough for two reads in a row to agree on a line that spoils one in five.
    private const int MostReads = 10;
    private const int MostSilences = 3;

    // A previous driver may have just reached the read limit, so every command starts as if it had just been read.
    private readonly long _createdAt = link.Clock.GetTimestamp();
    private readonly Dictionary<int, (long Older, long Newer)> _reads = [];

    /// <summary>Whether the gauge acknowledges. This reads no command, so it may be asked at any rate.</summary>
    public Task<bool> AnswersAsync() => link.RunAsync((II2cBus bus) => bus.TryTransfer(address, [Control], []));

    /// <summary>Writes once; false if that was not acknowledged, or may not have arrived.</summary>
    public Task<bool> TryWriteAsync(params byte[] bytes) => OnceAsync(bus => bus.TryTransfer(address, bytes, []));

    /// <summary>Writes something that is safe to write twice.</summary>
    public async Task WriteAsync(params byte[] bytes)
    {
        for (var tries = 1; !await TryWriteAsync(bytes); tries++)
        {
            if (tries == MostSilences)
                throw new PackGoneException($"The gauge did not acknowledge a write to {bytes[0]:X2}.");
        }
    }

    public Task SendAsync(int subcommand) => WriteAsync(Select(subcommand));

    /// <summary>Reads a subcommand's answer. One read is enough if it is the word expected.</summary>
    public async Task<int> AskAsync(int subcommand, int? expected = null) =>
        BinaryPrimitives.ReadUInt16LittleEndian(await ConfirmAsync(Control, 2, Bytes(expected), Select(subcommand), null));

    /// <summary>Reads a command. One read is enough if it is the word expected.</summary>
    public async Task<int> ReadWordAsync(byte command, int? expected = null) =>
        BinaryPrimitives.ReadUInt16LittleEndian(await ConfirmAsync(command, 2, Bytes(expected), null, null));

    /// <summary>Reads until two reads in a row agree, and are possible.</summary>
    public Task<byte[]> ReadAsync(byte first, int length, Func<byte[], bool>? isPossible = null) => ConfirmAsync(first, length, null, null, isPossible);

    /// <summary>Reads until it finds the bytes expected, or two reads in a row agree on others.</summary>
    public Task<byte[]> CompareAsync(byte first, byte[] expected) => ConfirmAsync(first, expected.Length, expected, null, null);

    private static byte[] Select(int subcommand) => [Control, (byte)subcommand, (byte)(subcommand >> 8)];

    private static byte[]? Bytes(int? word) => word is { } value ? [(byte)value, (byte)(value >> 8)] : null;

    private async Task<byte[]> ConfirmAsync(byte first, int length, byte[]? expected, byte[]? select, Func<byte[], bool>? isPossible)
    {
        byte[]? previous = null;
        for (var (reads, silences) = (0, 0); reads < MostReads; reads++)
        {
            if (await TryReadAsync(first, length, select) is not { } bytes)
            {
                if (!await AnswersAsync() || ++silences == MostSilences)
                    throw new PackGoneException($"The gauge did not answer a read of {first:X2}.");
                continue;
            }

            if ((bytes.AsSpan().SequenceEqual(expected) || bytes.AsSpan().SequenceEqual(previous)) && isPossible?.Invoke(bytes) != false)
                return bytes;
            (previous, silences) = (bytes, 0);
        }

        throw new GlitchException($"In {MostReads} reads of {first:X2}, no two in a row agreed on a possible value.");
    }

    private async Task<byte[]?> TryReadAsync(byte first, int length, byte[]? select)
    {
        // The boot ROM, at another address, has no such limit.
        var commands = Enumerable.Range(first, length).Where(at => address == GaugeChip.Address && at < FirstExtendedCommand).Select(at => at / 2).Distinct().ToList();
        foreach (var command in commands)
        {
            while (Window - link.Clock.GetElapsedTime(Reads(command).Older) is { Ticks: > 0 } wait)
                await link.DelayAsync(TimeSpan.FromMilliseconds(Math.Ceiling(wait.TotalMilliseconds)));
        }

        var bytes = new byte[length];
        try
        {
            return await OnceAsync(bus => (select is null || bus.TryTransfer(address, select, [])) && bus.TryTransfer(address, [first], bytes)) ? bytes : null;
        }
        finally
        {
            foreach (var command in commands)
                _reads[command] = (Reads(command).Newer, link.Clock.GetTimestamp());
        }
    }

    private (long Older, long Newer) Reads(int command) => _reads.GetValueOrDefault(command, (_createdAt, _createdAt));

    private Task<bool> OnceAsync(Func<II2cBus, bool> transfer)
    {
        var runs = 0;
        return link.RunAsync((II2cBus bus) => runs++ == 0 && transfer(bus));
    }
}
