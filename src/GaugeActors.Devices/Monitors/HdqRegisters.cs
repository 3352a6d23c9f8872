using GaugeActors.Devices.Hdq;

namespace GaugeActors.Devices.Monitors;

/// <summary>Confirms reads and writes on an HDQ line, which has no checksum, by repeating them until they agree.</summary>
internal sealed class HdqRegisters : IMonitorRegisters
{
    private const int Tries = 5;
    private const int MostReads = 24;

    // With 1 % of reads corrupt, two reads agree on a wrong value once in 10^4 to 10^5, which would happen daily in a station.
    private const int Agreeing = 3;

    // A live value moves a little while it is read.
    private const int Drift = 8;

    private readonly IHdqLine _line;

    public HdqRegisters(IHdqLine line)
    {
        _line = line;
        line.SendBreak();
    }

    /// <summary>One unconfirmed read; null if the chip stays silent.</summary>
    public byte? Sample(int address)
    {
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            if (_line.TryRead((byte)address, out var value))
                return value;
            _line.SendBreak();
        }

        return null;
    }

    public byte Read(int address, int? expected = null) => Read(address, expected, Agreeing);

    public byte[] ReadBytes(int address, int length) => [.. Enumerable.Range(address, length).Select(each => Read(each))];

    /// <summary>Reads a register that holds still. One read is enough if it gives the value expected.</summary>
    public byte Read(int address, int? expected, int agreeing)
    {
        var (last, run) = (-1, 0);
        for (var reads = 0; reads < MostReads; reads++)
        {
            var value = Once(address);
            (last, run) = (value, value == last ? run + 1 : 1);
            if (value == expected || run == agreeing)
                return value;
        }

        throw Unsteady(address);
    }

    /// <summary>Reads a live 16-bit value. Each low byte lies between two equal high bytes, so a carry can't tear it.</summary>
    public int ReadWord(int lowAddress, int? expected = null)
    {
        var (recent, hasSeenExpected) = (new MedianOfThree(Drift), false);
        var high = Once(lowAddress + 1);
        for (var reads = 0; reads < MostReads; reads++)
        {
            var (low, highAgain) = (Once(lowAddress), Once(lowAddress + 1));
            var (torn, word) = (high != highAgain, highAgain << 8 | low);
            high = highAgain;
            if (torn)
                continue;

            // Even the expected value is read twice, since one flipped bit can turn a new value into it.
            // Two corrupt reads must not outvote it.
            if (word == expected && hasSeenExpected)
                return word;
            if (word == expected)
                (recent, hasSeenExpected) = (new MedianOfThree(Drift), true);
            else if (recent.Add(word) is { } median)
                return (int)median;
        }

        throw Unsteady(lowAddress);
    }

    public void Command(int address, int value) => _line.Write((byte)address, (byte)value);

    public void Store(int address, byte value)
    {
        for (var attempt = 0; Read(address) != value; attempt++)
        {
            if (attempt == Tries)
                throw new GlitchException($"Register {address:X2} does not keep what is written to it.");
            Command(address, value);
        }
    }

    private byte Once(int address) => Sample(address) ?? throw new PackGoneException($"No answer from register {address:X2}.");

    private static GlitchException Unsteady(int address) => new($"Register {address:X2} gave no steady value in {MostReads} reads.");
}
