using System.Text;

namespace GaugeActors.Simulation;

/// <summary>The big-endian fields of an answer. A value is rounded, and held to what its field can carry.</summary>
internal static class Fields
{
    public static byte Byte(double value) => (byte)Math.Clamp(Math.Round(value), 0, byte.MaxValue);

    public static byte[] Word(double value) => Unsigned(value, 2);

    public static byte[] SignedWord(double value) => Word((ushort)(short)Math.Clamp(Math.Round(value), short.MinValue, short.MaxValue));

    public static byte[] Unsigned(double value, int bytes)
    {
        var whole = (long)Math.Clamp(Math.Round(value), 0, (1L << 8 * bytes) - 1);
        var field = new byte[bytes];
        for (var index = 0; index < bytes; index++)
            field[index] = (byte)(whole >> 8 * (bytes - 1 - index));
        return field;
    }

    public static byte[] Text(string text, int length, char padding = ' ') => Encoding.Latin1.GetBytes(text.PadRight(length, padding)[..length]);

    public static int Sum(ReadOnlySpan<byte> bytes)
    {
        var sum = 0;
        foreach (var each in bytes)
            sum += each;
        return sum;
    }
}
