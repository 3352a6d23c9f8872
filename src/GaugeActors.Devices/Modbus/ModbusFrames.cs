using System.Buffers.Binary;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Modbus;

/// <summary>Wraps a request for RTU or TCP, and recognises its answer.</summary>
internal static class ModbusFrames
{
    public const byte ReadCoils = 1, ReadHolding = 3, ReadInput = 4, WriteCoil = 5, WriteRegister = 6, WriteCoils = 15, WriteRegisters = 16, ExceptionBit = 0x80;

    /// <summary>The transaction id, protocol, length and unit.</summary>
    public const int TcpHeaderBytes = 7;

    private const int LongestPdu = 253;

    public static byte[] Rtu(byte unit, byte[] pdu)
    {
        var crc = Crc([unit, .. pdu]);
        return [unit, .. pdu, (byte)crc, (byte)(crc >> 8)];
    }

    public static byte[] Tcp(ushort transaction, byte unit, byte[] pdu) => [(byte)(transaction >> 8), (byte)transaction, 0, 0, 0, (byte)(pdu.Length + 1), unit, .. pdu];

    public static FrameMatch MatchRtu(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> request)
    {
        if (bytes.Length < 3)
            return FrameMatch.NeedsMore;

        var length = bytes[1] switch
        {
            ReadHolding or ReadInput => 5 + bytes[2],
            ReadCoils when request[1] == ReadCoils => 5 + bytes[2],
            WriteCoil or WriteRegister or WriteCoils or WriteRegisters => 8,
            > ExceptionBit and <= ExceptionBit + WriteRegisters => 5,
            _ => 0,
        };
        return length == 0 ? FrameMatch.None
            : bytes.Length < length ? FrameMatch.NeedsMore
            : Crc(bytes[..length]) != 0 ? FrameMatch.None
            : new(length, bytes[0] == request[0] && Answers(bytes[1..(length - 2)], request[1..]));
    }

    public static FrameMatch MatchTcp(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> request)
    {
        if (bytes.Length < TcpHeaderBytes)
            return FrameMatch.NeedsMore;
        if (bytes[2..5].ContainsAnyExcept((byte)0) || bytes[5] is < 3 or > LongestPdu + 1)
            return FrameMatch.None;

        var length = 6 + bytes[5];
        return bytes.Length < length ? FrameMatch.NeedsMore
            : new(length, bytes.StartsWith(request[..2]) && bytes[6] == request[6] && Answers(bytes[TcpHeaderBytes..length], request[TcpHeaderBytes..]));
    }

    private static bool Answers(ReadOnlySpan<byte> answer, ReadOnlySpan<byte> request)
    {
        if (answer[0] != request[0])
            return answer.Length == 2 && answer[0] == (request[0] | ExceptionBit);
        if (request[0] > ReadInput)
            return answer.SequenceEqual(request[..5]);

        var count = BinaryPrimitives.ReadUInt16BigEndian(request[3..]);
        var size = request[0] == ReadCoils ? (count + 7) / 8 : 2 * count;
        return answer.Length == 2 + size && answer[1] == size;
    }

    // Over a whole frame, with its own CRC, this is 0.
    private static ushort Crc(ReadOnlySpan<byte> bytes)
    {
        var crc = 0xFFFF;
        foreach (var next in bytes)
        {
            crc ^= next;
            for (var bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ ((crc & 1) * 0xA001);
        }

        return (ushort)crc;
    }
}
