using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices.Bms;

/// <summary>One simulated board, alone on a line, in virtual time.</summary>
internal sealed class BoardOnLine
{
    public BoardOnLine(string chip, int series = 4, double capacityAh = 20)
    {
        Rig = new SimulatedRig(Clock);
        Line = Rig.AddSerialLine("line");
        Bay = Rig.AddBay("A1", Line, chip, SimulatedRig.DefaultCell with { Series = series, CapacityAh = capacityAh, TaperCurrentA = capacityAh / 20 });
        Cell = new ModelCell(Clock, capacityAh, charge: 0.6, series);
        Board = (SimulatedBms)Bay.Insert(Cell);
    }

    public static TheoryData<string> Chips => [.. Names];

    public static string[] Names => ["jbd", "daly", "jk", "pylontech", "pace", "pace-modbus"];

    public VirtualClock Clock { get; } = new();

    public SimulatedRig Rig { get; }

    public SimulatedSerialLine Line { get; }

    public SimulatedBay Bay { get; }

    public ModelCell Cell { get; }

    public SimulatedBms Board { get; }
}
