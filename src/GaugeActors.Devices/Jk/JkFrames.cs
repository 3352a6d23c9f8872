using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Jk;

/// <summary>JK's framing: <c>4E 57</c>, a length, a header, tagged fields, <c>68</c> and a sum.</summary>
internal static class JkFrames
{
    public const byte CellsTag = 0x79;

    private const byte ReadAll = 0x06, FromHost = 0x03, Reply = 0x01, End = 0x68, PasswordTag = 0xB2;
    private const int Header = 11, Trailer = 9, Longest = 1024;

    /// <summary>The board's fields by their tags, without the owner's password; null if no answer comes.</summary>
    public static Dictionary<byte, byte[]>? Ask(ISerialLine line)
    {
        byte[] request = [0x4E, 0x57, 0, 19, 0, 0, 0, 0, ReadAll, FromHost, 0, 0, 0, 0, 0, 0, End, 0, 0];
        var sum = FrameBytes.ByteSum(request);
        return FrameReader.Ask(line, [.. request, (byte)(sum >> 8), (byte)sum]).Next(Match) is { } frame ? Fields(frame.AsSpan(Header..^Trailer)) : null;
    }

    private static FrameMatch Match(ReadOnlySpan<byte> bytes)
    {
        if (bytes is not ([0x4E] or [0x4E, 0x57, ..]))
            return FrameMatch.None;
        if (bytes.Length < Header)
            return FrameMatch.NeedsMore;

        var length = bytes.Word(2) + 2;
        if (length is < Header + Trailer or > Longest)
            return FrameMatch.None;
        if (bytes.Length < length)
            return FrameMatch.NeedsMore;

        var isSound = bytes[length - 5] == End && (ushort)bytes[..(length - 4)].ByteSum() == bytes.Word(length - 2);
        return isSound ? new FrameMatch(length, bytes[8] == ReadAll && bytes[10] == Reply) : FrameMatch.None;
    }

    // A field does not give its size, so nothing after an unknown tag can be read.
    private static Dictionary<byte, byte[]> Fields(ReadOnlySpan<byte> data)
    {
        var fields = new Dictionary<byte, byte[]>();
        while (data is [var tag, var first, ..] && Size(tag, first) is { } size && size < data.Length)
        {
            if (tag != PasswordTag)
                fields.TryAdd(tag, data.Slice(1, size).ToArray());
            data = data[(1 + size)..];
        }

        return fields;
    }

    private static int? Size(byte tag, byte first) => tag switch
    {
        CellsTag => 1 + first,
        0x85 or 0x86 or 0x9D or 0xA9 or 0xAB or 0xAC or 0xAE or 0xAF or 0xB1 or 0xB3 or 0xB8 or 0xC0 => 1,
        (>= 0x80 and <= 0x84) or 0x87 or (>= 0x8A and <= 0x8C) or (>= 0x8E and <= 0xA8) or 0xAD or 0xB0 => 2,
        0x89 or 0xAA or 0xB5 or 0xB6 or 0xB9 => 4,
        0xB4 => 8,
        PasswordTag => 10,
        0xB7 => 15,
        0xBA => 24,
        _ => null,
    };
}
