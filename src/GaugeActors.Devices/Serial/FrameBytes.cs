namespace GaugeActors.Devices.Serial;

/// <summary>Reads the fields of a frame. Numbers are big-endian.</summary>
internal static class FrameBytes
{
    public static int Word(this ReadOnlySpan<byte> bytes, int at) => bytes[at] << 8 | bytes[at + 1];

    public static int SignedWord(this ReadOnlySpan<byte> bytes, int at) => (short)bytes.Word(at);

    public static long Number(this ReadOnlySpan<byte> bytes, int at, int size) => bytes.Slice(at, size).ToArray().Aggregate(0L, (number, next) => number << 8 | next);

    public static int[] Words(this ReadOnlySpan<byte> bytes, int at, int count)
    {
        var words = new int[count];
        for (var i = 0; i < count; i++)
            words[i] = bytes.Word(at + 2 * i);
        return words;
    }

    public static int ByteSum(this ReadOnlySpan<byte> bytes)
    {
        var sum = 0;
        foreach (var next in bytes)
            sum += next;
        return sum;
    }

    /// <summary>The text without its padding; null if the bytes are not printable ASCII.</summary>
    public static string? Text(this ReadOnlySpan<byte> bytes)
    {
        var text = bytes.Trim<byte>([0x00, 0x20, 0xFF]);
        return text.ContainsAnyExceptInRange((byte)' ', (byte)'~') ? null : System.Text.Encoding.ASCII.GetString(text);
    }
}
