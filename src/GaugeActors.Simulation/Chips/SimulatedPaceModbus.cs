using static GaugeActors.Simulation.Fields;

namespace GaugeActors.Simulation;

/// <summary>A PACE board with Modbus RTU. It has registers for 16 cells and 4 thermistors, which are zero where there is none.</summary>
internal sealed class SimulatedPaceModbus : SimulatedBms
{
    private const byte ReadHolding = 0x03, ReadInput = 0x04, Failed = 0x80;
    private const byte IllegalFunction = 1, IllegalAddress = 2, IllegalValue = 3;
    private const int RequestBytes = 8, MostRegisters = 125;

    internal SimulatedPaceModbus(SimulatedCell cell, uint serial, double senseMilliohms)
        : base("pace-modbus", cell, senseMilliohms, currentStepA: 0.01, thermistors: 4) => Serial = $"2403{serial:D10}P";

    private protected override int? CommandOf(ReadOnlySpan<byte> request, int address, TimeSpan quiet) =>
        request is [var to, var function, .., _, _] && to == address && request[^2..].SequenceEqual(Crc(request[..^2]))
        && (function is not (ReadHolding or ReadInput) || request.Length == RequestBytes) ? function : null;

    private protected override byte[] Answer(int command, ReadOnlySpan<byte> request, int address, SimulatedReadings now)
    {
        byte[] body = command switch
        {
            ReadHolding => Read(request[2] << 8 | request[3], request[4] << 8 | request[5], now),
            ReadInput => [ReadInput | Failed, IllegalFunction],
            _ => throw Refusal(command),
        };
        byte[] checkedBytes = [(byte)address, .. body];
        return [.. checkedBytes, .. Crc(checkedBytes), .. Added];
    }

    // Least significant bit first, over x¹⁶ + x¹⁵ + x² + 1, and sent low byte first.
    private static byte[] Crc(ReadOnlySpan<byte> message)
    {
        var remainder = 0xFFFF;
        for (var bit = 0; bit < 8 * message.Length; bit++)
            remainder = remainder >> 1 ^ (((remainder ^ message[bit / 8] >> bit % 8) & 1) == 1 ? 0xA001 : 0);
        return [(byte)remainder, (byte)(remainder >> 8)];
    }

    private static byte[] TextRegister(string text, int index) => Text(text, 20)[(2 * index)..(2 * index + 2)];

    private byte[] Read(int first, int count, SimulatedReadings now)
    {
        if (count is < 1 or > MostRegisters)
            return [ReadHolding | Failed, IllegalValue];

        var registers = Enumerable.Range(first, count).Select(register => Register(register, now)).ToList();
        return registers.Contains(null) ? [ReadHolding | Failed, IllegalAddress] : [ReadHolding, Byte(2 * count), .. registers.SelectMany(bytes => bytes!)];
    }

    private byte[]? Register(int register, SimulatedReadings now) => register switch
    {
        0 => SignedWord(now.CurrentA * 100),
        1 => Word(now.VoltageV * 100),
        2 => Word(now.Share * 100),
        3 => Word(Math.Min(100, 100 * FullAh / DesignCapacityAh)),
        4 => Word(now.Share * FullAh * 100),
        5 => Word(FullAh * 100),
        6 => Word(DesignCapacityAh * 100),
        7 => Word(Cycles),
        8 or 9 or 12 or 13 or 14 => Word(0),
        10 => Word(AlarmBits(tooHot: 1 << 8 | 1 << 9, shortCircuit: 1 << 6)),
        11 => Word(now.CurrentA switch { > 0 => 1 << 8, < 0 => 1 << 9, _ => 0 } | SwitchBits(charge: 1 << 10, discharge: 1 << 11)),
        >= 15 and <= 30 => Word(now.CellsV.ElementAtOrDefault(register - 15) * 1000),
        >= 31 and <= 34 => SignedWord(now.ThermistorsC.ElementAtOrDefault(register - 31) * 10),
        35 => SignedWord(now.BoardC * 10),
        36 => SignedWord(now.AirC * 10),
        >= 150 and <= 159 => TextRegister("SIMULATED-1.0", register - 150),
        >= 160 and <= 169 => TextRegister($"B{Serial}", register - 160),
        >= 170 and <= 179 => TextRegister(Serial, register - 170),
        _ => null,
    };
}
