using System.Diagnostics;
using System.Runtime.CompilerServices;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Modbus;

/// <summary>Sends one device a request, and returns the answer to that request and no other.</summary>
internal sealed class ModbusLink(ISerialLine line, byte unit, bool isRtuOverTcp, TimeSpan leastPause)
{
    // The standard's 3.5 characters of 11 bits, which it fixes at 1.75 ms above 19,200 baud.
    private const double PauseBits = 38.5, ShortestPauseS = 0.00175;

    private static readonly TimeSpan LongestDrain = TimeSpan.FromSeconds(5);

    // The units that may still answer an earlier request. This belongs to the line, because readers come and go.
    private static readonly ConditionalWeakTable<ISerialLine, HashSet<byte>> Unanswered = [];

    private static int _transactions;

    public byte Unit => unit;

    /// <summary>The answer, from its function code on; null if none comes.</summary>
    /// <exception cref="GlitchException">Only damaged frames came.</exception>
    public byte[]? Ask(byte[] pdu)
    {
        if (line.Baud is null && !isRtuOverTcp)
        {
            var request = ModbusFrames.Tcp((ushort)Interlocked.Increment(ref _transactions), unit, pdu);
            return FrameReader.Ask(line, request, leastPause).Next(bytes => ModbusFrames.MatchTcp(bytes, request))?[ModbusFrames.TcpHeaderBytes..];
        }

        // The answer to a write names its register, so it can't be mistaken for another.
        if (pdu[0] > ModbusFrames.ReadInput)
            return AskRtu(pdu);

        // The answer to a read does not. So after a read that went unanswered, the next answer may be to either: it is
        // dropped, with all that follows it, and the request is sent again on a quiet line.
        var unanswered = Unanswered.GetOrCreateValue(line);
        if (!unanswered.Add(unit))
        {
            if (AskRtu(pdu) is null)
                return null;
            Drain();
        }

        var answer = AskRtu(pdu);
        if (answer is not null)
            unanswered.Remove(unit);
        return answer;
    }

    private byte[]? AskRtu(byte[] pdu)
    {
        var request = ModbusFrames.Rtu(unit, pdu);
        var pause = TimeSpan.FromSeconds(Math.Max(PauseBits / line.Baud ?? 0, ShortestPauseS));
        return FrameReader.Ask(line, request, pause > leastPause ? pause : leastPause).Next(bytes => ModbusFrames.MatchRtu(bytes, request))?[1..^2];
    }

    private void Drain()
    {
        var (buffer, start, total) = (new byte[256], Stopwatch.GetTimestamp(), 0);
        while (line.Receive(buffer, line.ReplyTimeout) is var count and > 0)
        {
            total += count;
            if (total > FrameReader.MostBytes || Stopwatch.GetElapsedTime(start) > LongestDrain)
                throw new GlitchException($"The line does not fall silent: {total} bytes came unasked.");
        }
    }
}
