namespace GaugeActors.Simulation;

/// <summary>What sets one simulated gauge apart.</summary>
/// <param name="Name">Its name in configuration.</param>
/// <param name="DeviceType">Its answer to subcommand 1.</param>
/// <param name="Commands">The name of each command from 02 on, a word apart; a dash for one that is not modelled.</param>
/// <param name="Microamps">Its supply current in each <see cref="GaugeMode"/>.</param>
internal sealed record SimulatedImpedanceTrackPart(string Name, int DeviceType, string[] Commands, double[] Microamps)
{
    private static readonly string[] RamCommands =
        "temp volt flags rm fcc rm fcc current - - - power - soc temp health - - - rm rm fcc fcc soc - - - - - design".Split(' ');

    // The currents are the low-power note's. It gives none for the bq27500, which takes the bq27520's.
    public static SimulatedImpedanceTrackPart[] All { get; } =
    [
        new("bq27421", 0x0421, RamCommands, [93, 21, 9, 0.6]),
        new("bq27441", 0x0421, RamCommands, [93, 21, 9, 0.6]),
        new("bq27500", 0x0500, "- - temp volt flags rm fcc rm fcc current tte ttf - - - - - power - - cycles soc - - - - - - - design".Split(' '), [118, 23, 8, 1]),
        new("bq27520", 0x0520, "- - temp volt flags rm fcc rm fcc current tte - - health cycles soc current - - temp - - design".Split(' '), [118, 23, 8, 1]),
    ];

    public bool HasRam => DeviceType == 0x0421;

    public bool HasEnablePin => DeviceType == 0x0520;
}
