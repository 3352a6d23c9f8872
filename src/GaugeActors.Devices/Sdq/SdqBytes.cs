namespace GaugeActors.Devices.Sdq;

/// <summary>Bytes on an SDQ line, least significant bit first, and their CRC.</summary>
internal static class SdqBytes
{
    // x^8 + x^5 + x^4 + 1, reflected.
    private const int Polynomial = 0x8C;

    /// <summary>The CRC; zero for bytes that end with their own.</summary>
    public static byte Crc(ReadOnlySpan<byte> bytes)
    {
        var crc = 0;
        foreach (var value in bytes)
        {
            crc ^= value;
            for (var bit = 0; bit < 8; bit++)
                crc = crc >> 1 ^ (crc & 1) * Polynomial;
        }

        return (byte)crc;
    }

    /// <summary>Resets the line, writes and reads; null if no chip is present, or the line did not carry what was written.</summary>
    public static byte[]? Transfer(this ISdqLine line, ReadOnlySpan<byte> write, int readLength)
    {
        if (!line.Reset())
            return null;

        var slots = new bool[8 * (write.Length + readLength)];
        for (var slot = 0; slot < slots.Length; slot++)
            slots[slot] = slot / 8 >= write.Length || Bit(write, slot);
        line.Exchange(slots);

        var received = Pack(slots);
        return received.AsSpan().StartsWith(write) ? received[write.Length..] : null;
    }

    public static bool Bit(ReadOnlySpan<byte> bytes, int index) => (bytes[index / 8] >> index % 8 & 1) == 1;

    public static byte[] Pack(ReadOnlySpan<bool> bits)
    {
        var bytes = new byte[bits.Length / 8];
        for (var index = 0; index < bits.Length; index++)
            bytes[index / 8] |= (byte)(bits[index] ? 1 << index % 8 : 0);
        return bytes;
    }
}
