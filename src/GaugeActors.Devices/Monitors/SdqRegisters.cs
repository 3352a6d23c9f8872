using System.Buffers.Binary;
using GaugeActors.Devices.Sdq;

namespace GaugeActors.Devices.Monitors;

/// <summary>One bq2023's memory, for the length of a transaction. An 8-bit CRC passes one error in 256, so reads must also agree.</summary>
internal sealed class SdqRegisters(ISdqLine line, byte[] rom) : IMonitorRegisters
{
    private const byte ReadMemory = 0xF0;

    // Flash would change only if the program code followed, and that is never sent.
    private const byte WriteMemory = 0x0F;

    // The live registers end the map, which is where a read gives the CRC of its data.
    private const int FirstLive = 0x102, MapEnd = 0x110;
    private const int Flags = 0x104;
    private const int Tries = 5, MostReads = 16, Agreeing = 3;

    // A live value moves a little between two reads; one torn by a carry is out by 255.
    private const int Drift = 8;

    private byte[]? _live;

    public byte Read(int address, int? expected = null) => address >= FirstLive ? Live()[address - FirstLive] : ReadBytes(address, 1)[0];

    public int ReadWord(int lowAddress, int? expected = null) => Word(Live(), lowAddress);

    public byte[] ReadBytes(int address, int length)
    {
        var (last, run) = (Array.Empty<byte>(), 0);
        for (var reads = 0; reads < MostReads; reads++)
        {
            if (Request([ReadMemory, (byte)address, (byte)(address >> 8)], length) is not { } bytes)
                continue;
            (last, run) = (bytes, bytes.AsSpan().SequenceEqual(last) ? run + 1 : 1);
            if (run == Agreeing)
                return bytes;
        }

        throw Failure($"Address {address:X4} gave no steady value in {MostReads} reads.");
    }

    public void Command(int address, int value)
    {
        _live = null;
        if (Request([WriteMemory, (byte)address, (byte)(address >> 8), (byte)value], 1) is null)
            throw Failure($"The CRC of a write to address {address:X4} was wrong.");
    }

    public void Store(int address, byte value)
    {
        for (var attempt = 0; Read(address) != value; attempt++)
        {
            if (attempt == Tries)
                throw Failure($"Address {address:X4} does not keep what is written to it.");
            Command(address, value);
        }
    }

    private byte[] Live()
    {
        byte[]? last = null;
        for (var reads = 0; _live is null; reads++)
        {
            if (reads == MostReads)
                throw Failure($"The registers gave no steady value with a right CRC in {MostReads} reads.");
            if (Request([ReadMemory, FirstLive & 0xFF, FirstLive >> 8], MapEnd - FirstLive + 1) is { } now && SdqBytes.Crc(now) == 0)
                (_live, last) = (last is not null && Agree(last, now) ? now : null, now);
        }

        return _live;
    }

    // The chip answers each command with its CRC, and then with the data.
    private byte[]? Request(byte[] command, int length) =>
        line.Transfer([SdqRom.Match, .. rom, .. command], 1 + length) is { } reply && reply[0] == SdqBytes.Crc(command) ? reply[1..] : null;

    private Exception Failure(string what) => SdqRom.IsPresent(line, rom) ? new GlitchException(what) : new PackGoneException("No answer to its ROM.");

    private static bool Agree(byte[] first, byte[] second)
    {
        for (var address = FirstLive; address < MapEnd; address += 2)
        {
            if (Math.Abs(Word(first, address) - Word(second, address)) > (address == Flags ? 0 : Drift))
                return false;
        }

        return true;
    }

    private static int Word(byte[] live, int lowAddress) => BinaryPrimitives.ReadUInt16LittleEndian(live.AsSpan(lowAddress - FirstLive));
}
