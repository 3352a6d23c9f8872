using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Jbd;

/// <summary>JBD's framing: <c>DD command status length data sum 77</c>.</summary>
internal static class JbdFrames
{
    private const byte Start = 0xDD, Read = 0xA5, End = 0x77;
    private const int Header = 4, Trailer = 3;

    /// <summary>The data of the answer to a command; null if none comes, and empty if the board refuses it.</summary>
    public static byte[]? Ask(ISerialLine line, byte command)
    {
        var sum = -command;
        var frame = FrameReader.Ask(line, [Start, Read, command, 0, (byte)(sum >> 8), (byte)sum, End]).Next(bytes => Match(bytes, command));
        return frame is null ? null : frame[2] == 0 ? frame[Header..^Trailer] : [];
    }

    private static FrameMatch Match(ReadOnlySpan<byte> bytes, byte command)
    {
        if (bytes[0] != Start)
            return FrameMatch.None;
        if (bytes.Length < Header || bytes.Length < Header + bytes[3] + Trailer)
            return FrameMatch.NeedsMore;

        var end = Header + bytes[3];
        var isSound = bytes[end + 2] == End && (ushort)(bytes[2..end].ByteSum() + bytes.Word(end)) == 0;
        return isSound ? new FrameMatch(end + Trailer, bytes[1] == command) : FrameMatch.None;
    }
}
