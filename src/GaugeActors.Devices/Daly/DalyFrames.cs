using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Daly;

/// <summary>Daly's framing: <c>A5 address command 08</c>, eight bytes of data, and a sum.</summary>
internal sealed class DalyFrames(int board)
{
    public const int FirstBoard = 1, LastBoard = 16;

    private const byte Start = 0xA5, DataLength = 8, Filler = 0xAA, BoardZero = 0x3F;
    private const int Header = 4, Length = 13;

    // A board drops commands that come sooner.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20);

    /// <summary>The data of the answer to a command; null if none comes.</summary>
    public byte[]? Ask(ISerialLine line, byte command) => Send(line, command).Next(bytes => Match(bytes, command, number: null))?[Header..^1];

    /// <summary>The first <paramref name="size"/> bytes of an answer that comes as numbered frames; null if none comes.</summary>
    /// <exception cref="GlitchException">One of its frames is missing.</exception>
    public byte[]? AskForList(ISerialLine line, byte command, int size, int bytesPerFrame)
    {
        var (answer, list) = (Send(line, command), new List<byte>());
        for (var number = 1; list.Count < size; number++)
        {
            if (answer.Next(bytes => Match(bytes, command, number)) is not { } frame)
                return number == 1 ? null : throw new GlitchException($"Frame {number} of the answer to command {command:X2} is missing.");
            list.AddRange(frame.AsSpan(Header + 1, bytesPerFrame));
        }

        return [.. list.Take(size)];
    }

    private FrameReader Send(ISerialLine line, byte command)
    {
        byte[] request = [Start, (byte)(BoardZero + board), command, DataLength, .. Enumerable.Repeat(Filler, DataLength)];
        return FrameReader.Ask(line, [.. request, (byte)FrameBytes.ByteSum(request)], Pause);
    }

    private FrameMatch Match(ReadOnlySpan<byte> bytes, byte command, int? number)
    {
        if (bytes[0] != Start)
            return FrameMatch.None;
        if (bytes.Length < Length)
            return FrameMatch.NeedsMore;

        var isSound = bytes[3] == DataLength && (byte)bytes[..(Length - 1)].ByteSum() == bytes[Length - 1];
        return isSound ? new FrameMatch(Length, bytes[1] == board && bytes[2] == command && (number is null || bytes[Header] == number)) : FrameMatch.None;
    }
}
