using System.Buffers.Binary;

namespace GaugeActors.Devices.I2c;

/// <summary>How one SMBus read went.</summary>
internal enum SmbusResult
{
    Read,
    NotAcknowledged,

    /// <summary>The packet error code, or a block's length, was wrong.</summary>
    Corrupt,
}

/// <summary>SMBus reads and writes of one chip, with or without a packet error code (PEC).</summary>
internal readonly struct SmbusDevice(II2cBus bus, int address, bool usesPec)
{
    private const int LongestBlock = 32;
    private const int Polynomial = 0x07;

    private int PecBytes => usesPec ? 1 : 0;

    /// <summary>The CRC-8 of some bytes, carrying on from that of the bytes before them.</summary>
    public static byte Pec(ReadOnlySpan<byte> bytes, byte crc = 0)
    {
        foreach (var next in bytes)
        {
            crc ^= next;
            for (var bit = 0; bit < 8; bit++)
                crc = (byte)(crc << 1 ^ (crc >= 0x80 ? Polynomial : 0));
        }

        return crc;
    }

    public SmbusResult ReadWord(byte command, out ushort word)
    {
        Span<byte> reply = stackalloc byte[sizeof(ushort) + PecBytes];
        var result = Read(command, reply);
        word = BinaryPrimitives.ReadUInt16LittleEndian(reply);
        return result;
    }

    /// <summary>False if it was not acknowledged.</summary>
    public bool TryWriteWord(byte command, ushort word)
    {
        Span<byte> message = [command, (byte)word, (byte)(word >> 8), 0];
        message[^1] = Pec(message[..^1], Pec([(byte)(address << 1)]));
        return bus.TryTransfer(address, usesPec ? message : message[..^1], []);
    }

    /// <summary>A plain I2C transfer must know its length beforehand, so the block's is read first.</summary>
    public SmbusResult ReadBlock(byte command, out byte[] block)
    {
        block = [];
        Span<byte> length = stackalloc byte[1];
        if (!bus.TryTransfer(address, [command], length))
            return SmbusResult.NotAcknowledged;
        if (length[0] > LongestBlock)
            return SmbusResult.Corrupt;

        Span<byte> reply = stackalloc byte[1 + length[0] + PecBytes];
        var result = Read(command, reply);
        block = reply.Slice(1, length[0]).ToArray();
        return result == SmbusResult.Read && reply[0] != length[0] ? SmbusResult.Corrupt : result;
    }

    // The code covers all that was on the wire, both address bytes included.
    private SmbusResult Read(byte command, Span<byte> reply)
    {
        if (!bus.TryTransfer(address, [command], reply))
            return SmbusResult.NotAcknowledged;

        return !usesPec || Pec(reply[..^1], Pec([(byte)(address << 1), command, (byte)(address << 1 | 1)])) == reply[^1]
            ? SmbusResult.Read
            : SmbusResult.Corrupt;
    }
}
