using System.Buffers;
using System.Text;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Ascii;

/// <summary>The framing that Pylontech and PACE share: <c>~</c>, then in hex text a version, an address, 46, a code, a length, data and a sum.</summary>
internal sealed class AsciiFrames(byte version, int address)
{
    private const byte Start = (byte)'~', End = (byte)'\r', Battery = 0x46, Success = 0, LastFramingError = 3;
    private const int Header = 13, Trailer = 5, LengthMask = 0xFFF;

    private static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789ABCDEF"u8);

    /// <summary>Asks for something. An answer does not name its command, so one that <paramref name="decode"/> turns down is passed over as late.</summary>
    /// <param name="line">The line.</param>
    /// <param name="command">The command.</param>
    /// <param name="decode">Gives null for data of another shape.</param>
    /// <param name="sendsAddress">The request's data is the address; otherwise it has none.</param>
    /// <param name="mayBeUnreadable">An answer of another shape counts as none, and not as a glitch.</param>
    /// <returns>Null if the pack is silent, or refuses the command.</returns>
    public T? Ask<T>(ISerialLine line, byte command, Func<byte[], T?> decode, bool sendsAddress = true, bool mayBeUnreadable = false)
        where T : class
    {
        var (answers, heardOther) = (FrameReader.Ask(line, Request(command, sendsAddress ? $"{address:X2}" : "")), false);
        while (answers.Next(Match) is { } frame)
        {
            var (code, data) = (Hex(frame.AsSpan(7, 2))[0], Hex(frame.AsSpan(Header..^Trailer)));
            if (code == Success && decode(data) is { } value)
                return value;
            if (code != Success && data.Length == 0)
                return code > LastFramingError ? null : throw new GlitchException($"The pack could not read command {command:X2}: its error is {code:X2}.");
            heardOther = true;
        }

        return heardOther && !mayBeUnreadable ? throw new GlitchException($"The answer to command {command:X2} does not have that command's layout.") : null;
    }

    private static byte[] Hex(ReadOnlySpan<byte> digits) => Convert.FromHexString(Encoding.ASCII.GetString(digits));

    private static int WithCheck(int length) => (-((length >> 8) + (length >> 4 & 0xF) + (length & 0xF)) & 0xF) << 12 | length;

    private byte[] Request(byte command, string data)
    {
        var body = $"{version:X2}{address:X2}{Battery:X2}{command:X2}{WithCheck(data.Length):X4}{data}";
        return Encoding.ASCII.GetBytes($"~{body}{-body.Sum(mark => mark) & 0xFFFF:X4}\r");
    }

    private FrameMatch Match(ReadOnlySpan<byte> bytes)
    {
        if (bytes[0] != Start)
            return FrameMatch.None;

        var digits = bytes[1..].IndexOfAnyExcept(HexDigits);
        if (digits < 0)
            return FrameMatch.NeedsMore;

        var length = digits + 2;
        if (bytes[length - 1] != End || length < Header + Trailer || digits % 2 != 0)
            return FrameMatch.None;

        var (fields, dataLength) = (Hex(bytes.Slice(1, digits)), length - Header - Trailer);
        var isSound = dataLength <= LengthMask && FrameBytes.Word(fields, 4) == WithCheck(dataLength)
            && (ushort)(bytes[1..(length - Trailer)].ByteSum() + FrameBytes.Word(fields, fields.Length - 2)) == 0;
        return isSound ? new FrameMatch(length, fields[0] == version && fields[1] == address && fields[2] == Battery) : FrameMatch.None;
    }
}
