using static GaugeActors.Simulation.Fields;

namespace GaugeActors.Simulation;

/// <summary>A PACE board with the ASCII protocol. Its voltage is sent in mV, so it takes 15 cells of 4.2 V at most.</summary>
internal sealed class SimulatedPace : SimulatedAsciiBms
{
    private const byte Flag = 0x00, Extras = 3, AboveLimit = 0x02, SerialCommand = 0xC2;

    internal SimulatedPace(SimulatedCell cell, uint serial, double senseMilliohms)
        : base("pace", cell, senseMilliohms, currentStepA: 0.01, version: 0x25) => Serial = $"2403{serial:D10}D";

    private protected override byte[] Data(int command, byte address, SimulatedReadings now) => command switch
    {
        0x42 => [Flag, address, .. Readings(now), .. Added],
        0x44 => [Flag, address, .. States(now)],
        SerialCommand => Text(Serial, 40),
        _ => throw Refusal(command),
    };

    private protected override bool NeedsAddress(int command) => command != SerialCommand;

    private byte[] Readings(SimulatedReadings now) =>
    [
        .. Counted(now.CellsV, volts => Word(volts * 1000)),
        .. Counted([.. now.ThermistorsC, now.BoardC, now.AirC], celsius => Word(2730 + celsius * 10)),
        .. SignedWord(now.CurrentA * 100),
        .. Word(now.VoltageV * 1000),
        .. Word(now.Share * FullAh * 100),
        Extras,
        .. Word(FullAh * 100),
        .. Word(Cycles),
        .. Word(DesignCapacityAh * 100),
    ];

    // After the cells and thermistors: three states, two bytes of protections, the switches, then control, fault, balancing and warnings.
    private byte[] States(SimulatedReadings now) =>
    [
        .. Counted(now.CellsV, _ => [0]),
        Byte(now.ThermistorsC.Count + 2), .. now.ThermistorsC.Select(_ => Byte(AlarmBits(tooHot: AboveLimit))), 0, 0,
        0, 0, 0,
        Byte(AlarmBits(shortCircuit: 1 << 6)),
        Byte(AlarmBits(tooHot: 1 << 0 | 1 << 1)),
        Byte(1 << 3 | SwitchBits(charge: 1 << 1, discharge: 1 << 2)),
        0, 0, 0, 0, 0, 0,
    ];
}
