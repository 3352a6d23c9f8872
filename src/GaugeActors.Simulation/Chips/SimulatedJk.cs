using static GaugeActors.Simulation.Fields;

namespace GaugeActors.Simulation;

/// <summary>A JK board with the 4E57 protocol. It has no address, and the same factory text as every other.</summary>
internal sealed class SimulatedJk : SimulatedBms
{
    /// <summary>The owner's password, which it sends to anyone who asks.</summary>
    internal const string Password = "hunter42";

    private const byte ReadAll = 0x06, End = 0x68;
    private const int RequestBytes = 21;
    private const double TripAboveFullV = 0.05;

    internal SimulatedJk(SimulatedCell cell, double senseMilliohms)
        : base("jk", cell, senseMilliohms, currentStepA: 0.01, thermistors: 2) => Serial = "BT0000000000000SIMULATED";

    /// <summary>Whether it sends the current as older firmware does, counted down from 10000.</summary>
    public bool HasOldCurrentFormat { get; set; }

    private protected override int? CommandOf(ReadOnlySpan<byte> request, int address, TimeSpan quiet) =>
        request is [0x4E, 0x57, var high, var low, .., End, _, _, _, _] && request.Length >= RequestBytes
        && (high << 8 | low) == request.Length - 2 && request[^2..].SequenceEqual(Checksum(request[..^4])) ? request[8] : null;

    private protected override byte[] Answer(int command, ReadOnlySpan<byte> request, int address, SimulatedReadings now)
    {
        if (command != ReadAll || request.Length != RequestBytes)
            throw Refusal(command);

        byte[] body = [0, 0, 0, 0, ReadAll, 0, 1, .. Readings(now), .. Settings(now.CellsV.Count), 0, 0, 0, 0, End];
        byte[] summed = [0x4E, 0x57, .. Word(2 + body.Length + 4), .. body];
        return [.. summed, 0, 0, .. Checksum(summed), .. Added];
    }

    private static byte[] Checksum(ReadOnlySpan<byte> bytes) => Word(Sum(bytes) & 0xFFFF);

    private static byte[] Temperature(double celsius) => Word(Math.Round(celsius) < 0 ? 100 - celsius : Math.Min(celsius, 100));

    // Settings that are not modelled are zero.
    private static IEnumerable<byte> Blank(int firstTag, int lastTag, int bytes) =>
        Enumerable.Range(firstTag, lastTag - firstTag + 1).SelectMany(IEnumerable<byte> (tag) => [(byte)tag, .. new byte[bytes]]);

    private byte[] Current(double amps) =>
        Word(HasOldCurrentFormat ? 10_000 - amps * 100 : (amps > 0 ? 0x8000 : 0) + Math.Min(Math.Abs(amps) * 100, 0x7FFF));

    private byte[] Readings(SimulatedReadings now) =>
    [
        0x79, Byte(3 * now.CellsV.Count), .. now.CellsV.SelectMany(IEnumerable<byte> (volts, index) => [Byte(index + 1), .. Word(volts * 1000)]),
        0x80, .. Temperature(now.BoardC),
        0x81, .. Temperature(now.ThermistorsC.ElementAtOrDefault(0)),
        0x82, .. Temperature(now.ThermistorsC.ElementAtOrDefault(1)),
        0x83, .. Word(now.VoltageV * 100),
        0x84, .. Current(now.CurrentA),
        0x85, Byte(now.Share * 100),
        0x86, Byte(now.ThermistorsC.Count),
        0x87, .. Word(Cycles),
        0x89, .. Unsigned(Math.Floor(CountedDischargeAh), 4),
        0x8A, .. Word(now.CellsV.Count),
        0x8B, .. Word(AlarmBits(tooHot: 1 << 4, shortCircuit: 1 << 6)),
        0x8C, .. Word(SwitchBits(charge: 1, discharge: 2)),
    ];

    private byte[] Settings(int cells) =>
    [
        0x8E, .. Word(cells * (FullCellV + TripAboveFullV) * 100),
        0x8F, .. Word(cells * EmptyCellV * 100),
        0x90, .. Word((FullCellV + TripAboveFullV) * 1000),
        .. Blank(0x91, 0x98, 2),
        0x99, .. Word(Math.Ceiling(ChargeLimitA ?? DesignCapacityAh)),
        .. Blank(0x9A, 0x9C, 2),
        0x9D, 0,
        .. Blank(0x9E, 0xA8, 2),
        0xA9, Byte(cells),
        0xAA, .. Unsigned(Math.Max(1, DesignCapacityAh), 4),
        0xAB, 1,
        0xAC, 1,
        0xAD, 0, 0,
        .. Blank(0xAE, 0xAF, 1),
        0xB0, 0, 0,
        0xB1, 0,
        0xB2, .. Text(Password, 10, '\0'),
        0xB3, 0,
        0xB4, .. Text("Input Us", 8),
        0xB5, .. Text("2403", 4),
        0xB6, 0, 0, 0, 0,
        0xB7, .. Text("SIMULATED", 15, '_'),
        0xB8, 0,
        0xB9, 0, 0, 0, 0,
        0xBA, .. Text(Serial, 24, '\0'),
        0xC0, Byte(HasOldCurrentFormat ? 0 : 1),
    ];
}
