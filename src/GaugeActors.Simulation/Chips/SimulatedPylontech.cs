using static GaugeActors.Simulation.Fields;

namespace GaugeActors.Simulation;

/// <summary>A Pylontech pack. Its voltage is sent in mV, so it takes 15 cells of 4.2 V at most.</summary>
internal sealed class SimulatedPylontech : SimulatedAsciiBms
{
    private const byte Flag = 0x11, AboveLimit = 0x02;
    private const double MostAhInAWord = 65;

    internal SimulatedPylontech(SimulatedCell cell, uint serial, double senseMilliohms)
        : base("pylontech", cell, senseMilliohms, currentStepA: 0.1, version: 0x20) => Serial = $"PPTSIM{serial:D10}";

    private protected override byte[] Data(int command, byte address, SimulatedReadings now) => command switch
    {
        0x42 => [Flag, address, .. Readings(now), .. Added],
        0x44 => [Flag, address, .. States(now)],
        0x92 => [address, .. Limits(now.CellsV.Count)],
        0x93 => [address, .. Text(Serial, 16)],
        _ => throw Refusal(command),
    };

    private byte[] Readings(SimulatedReadings now) =>
    [
        .. Counted(now.CellsV, volts => Word(volts * 1000)),
        .. Counted([now.BoardC, .. now.ThermistorsC], celsius => Word(2731 + celsius * 10)),
        .. SignedWord(now.CurrentA * 10),
        .. Word(now.VoltageV * 1000),
        .. Capacities(now.Share * FullAh * 1000, FullAh * 1000),
    ];

    private byte[] Capacities(double remaining, double full) => FullAh <= MostAhInAWord
        ? [.. Word(remaining), 2, .. Word(full), .. Word(Cycles)]
        : [0xFF, 0xFF, 4, 0xFF, 0xFF, .. Word(Cycles), .. Unsigned(remaining, 3), .. Unsigned(full, 3)];

    // After the cells and thermistors: the states of the charge current, the voltage and the discharge current, then five status bytes.
    private byte[] States(SimulatedReadings now) =>
    [
        .. Counted(now.CellsV, _ => [0]),
        Byte(1 + now.ThermistorsC.Count), 0, .. now.ThermistorsC.Select(_ => Byte(AlarmBits(tooHot: AboveLimit))),
        0, 0, Byte(AlarmBits(shortCircuit: AboveLimit)),
        Byte(AlarmBits(tooHot: 1 << 6 | 1 << 5, shortCircuit: 1 << 4)),
        Byte(1 << 3 | SwitchBits(charge: 1 << 1, discharge: 1 << 2)),
        0, 0, 0,
    ];

    private byte[] Limits(int cells) =>
    [
        .. Word(cells * FullCellV * 1000),
        .. Word(cells * EmptyCellV * 1000),
        .. SignedWord((ChargeLimitA ?? DesignCapacityAh) * 10),
        .. SignedWord((ChargeLimitA ?? DesignCapacityAh) * -10),
        Byte(SwitchBits(charge: 1 << 7, discharge: 1 << 6)),
    ];
}
