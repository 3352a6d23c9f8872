using static GaugeActors.Simulation.Fields;

namespace GaugeActors.Simulation;

/// <summary>A JBD board. It has no address, and only its model's name in place of a serial number.</summary>
internal sealed class SimulatedJbd : SimulatedBms
{
    private const byte Start = 0xDD, Read = 0xA5, Write = 0x5A, End = 0x77, Version = 0x80;

    internal SimulatedJbd(SimulatedCell cell, double senseMilliohms)
        : base("jbd", cell, senseMilliohms, currentStepA: 0.01, thermistors: 2) => Serial = "JBD-SIMULATED";

    /// <summary>The date of its making.</summary>
    public DateOnly Date { get; set; } = new(2024, 3, 15);

    private protected override int? CommandOf(ReadOnlySpan<byte> request, int address, TimeSpan quiet) =>
        request is [Start, Read or Write, var command, var length, .., _, _, End] && request.Length == length + 7
        && request[^3..^1].SequenceEqual(Checksum(request[2..^3])) ? command : null;

    private protected override byte[] Answer(int command, ReadOnlySpan<byte> request, int address, SimulatedReadings now)
    {
        byte[] data = (request[1], command, request[3]) switch
        {
            (Read, 0x03, 0) => Basics(now),
            (Read, 0x04, 0) => [.. now.CellsV.SelectMany(volts => Word(volts * 1000))],
            (Read, 0x05, 0) => Text(Serial, Serial.Length),
            _ => throw Refusal(command),
        };
        byte[] summed = [0, (byte)data.Length, .. data];
        return [Start, (byte)command, .. summed, .. Checksum(summed), End];
    }

    private static byte[] Checksum(ReadOnlySpan<byte> bytes) => Word(-Sum(bytes) & 0xFFFF);

    private byte[] Basics(SimulatedReadings now) =>
    [
        .. Word(now.VoltageV * 100),
        .. SignedWord(now.CurrentA * 100),
        .. Word(now.Share * FullAh * 100),
        .. Word(DesignCapacityAh * 100),
        .. Word(Cycles),
        .. Word((Date.Year - 2000) * 512 + Date.Month * 32 + Date.Day),
        .. Unsigned(0, 4),
        .. Word(AlarmBits(tooHot: 1 << 4 | 1 << 6, shortCircuit: 1 << 10)),
        Version,
        Byte(now.Share * 100),
        Byte(SwitchBits(charge: 1, discharge: 2)),
        Byte(now.CellsV.Count),
        Byte(now.ThermistorsC.Count),
        .. now.ThermistorsC.SelectMany(celsius => Word(2731 + celsius * 10)),
        .. Added,
    ];
}
