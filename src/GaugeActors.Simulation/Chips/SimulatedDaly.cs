using static GaugeActors.Simulation.Fields;

namespace GaugeActors.Simulation;

/// <summary>A Daly board with the A5 protocol. It drops a command that follows other bytes too closely.</summary>
internal sealed class SimulatedDaly : SimulatedBms
{
    private const byte Start = 0xA5, DataBytes = 8, Rubbish = 0xB7;
    private const int FrameBytes = 13, HostAddressBase = 0x3F;

    internal SimulatedDaly(SimulatedCell cell, double senseMilliohms)
        : base("daly", cell, senseMilliohms, currentStepA: 0.1, thermistors: 1)
    {
    }

    /// <summary>The quiet that it needs before a command.</summary>
    public TimeSpan LeastPause { get; set; } = TimeSpan.FromMilliseconds(20);

    private protected override int? CommandOf(ReadOnlySpan<byte> request, int address, TimeSpan quiet) =>
        request is [Start, var to, var command, DataBytes, .., var sum] && request.Length == FrameBytes
        && to == HostAddressBase + address && sum == (byte)Sum(request[..^1]) && quiet >= LeastPause ? command : null;

    private protected override byte[] Answer(int command, ReadOnlySpan<byte> request, int address, SimulatedReadings now)
    {
        byte[] temperatures = [.. now.ThermistorsC.Select(celsius => Byte(celsius + 40))];
        IEnumerable<byte[]> frames = command switch
        {
            0x57 => Numbered(Text(Serial, 35), 7),
            0x90 => [[.. Word(now.VoltageV * 10), 0, 0, .. Word(30_000 + now.CurrentA * 10), .. Word(now.Share * 1000)]],
            0x91 => [Extremes(now.CellsV, volts => Word(volts * 1000))],
            0x92 => [Extremes(now.ThermistorsC, celsius => [Byte(celsius + 40)])],
            0x93 => [[State(now), Byte(SwitchBits(charge: 1)), Byte(SwitchBits(discharge: 1)), 0, .. Unsigned(now.Share * FullAh * 1000, 4)]],
            0x94 => [[Byte(now.CellsV.Count), Byte(temperatures.Length), 0, 0, 0, .. Word(Cycles)]],
            0x95 => Numbered([.. now.CellsV.SelectMany(volts => Word(volts * 1000))], 6),
            0x96 => Numbered(temperatures, 7),
            0x97 => [[]],
            0x98 => [[0, Byte(AlarmBits(tooHot: 1 << 1 | 1 << 5)), 0, 0, 0, 0, Byte(AlarmBits(shortCircuit: 1 << 2))]],
            _ => throw Refusal(command),
        };
        return [.. frames.SelectMany(data => Frame(address, command, data)), .. Added];
    }

    private static byte State(SimulatedReadings now) => now.CurrentA switch { > 0 => 1, < 0 => 2, _ => 0 };

    // The highest and then the lowest, each with its number.
    private static byte[] Extremes(IReadOnlyList<double> values, Func<double, byte[]> field)
    {
        var sorted = values.Index().OrderBy(each => each.Item).ToList();
        return sorted is [] ? [] : [.. field(sorted[^1].Item), Byte(sorted[^1].Index + 1), .. field(sorted[0].Item), Byte(sorted[0].Index + 1)];
    }

    private static IEnumerable<byte[]> Numbered(byte[] bytes, int each) =>
        bytes.Chunk(each).Select(byte[] (part, index) => [Byte(index + 1), .. part, .. Enumerable.Repeat(Rubbish, DataBytes - 1 - part.Length)]);

    private static byte[] Frame(int address, int command, byte[] data)
    {
        byte[] summed = [Start, (byte)address, (byte)command, DataBytes, .. data, .. new byte[DataBytes - data.Length]];
        return [.. summed, (byte)Sum(summed)];
    }
}
