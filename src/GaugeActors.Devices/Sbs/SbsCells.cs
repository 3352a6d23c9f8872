namespace GaugeActors.Devices.Sbs;

/// <summary>Reads one pack's cell voltages where TI's gauges keep them. The standard leaves those commands to the maker.</summary>
internal sealed class SbsCells(double designV)
{
    private const int Registers = 4;

    // The cells and the pack are not measured at the same moment. A cell left out of the sum is a far larger share.
    private const double SumTolerance = 0.02;

    // No cell reaches the first, even in a fault, and none is rated above the second.
    private const double HighestV = 5.5, HighestNominalV = 4;

    private readonly OptionalRead _read = new();
    private int _answering = Registers;

    /// <summary>Its cells have added up at some time.</summary>
    public bool WereSeen => _read.HasWorked;

    /// <summary>The cells; null unless they add up to the pack's voltage.</summary>
    /// <param name="registers">The pack.</param>
    /// <param name="packV">Its voltage, just read.</param>
    /// <param name="readPackV">Reads that again, for when the load has changed in between.</param>
    public double[]? Read(SbsRegisters registers, double packV, Func<double> readPackV) =>
        _read.Try(() => ReadOnce(registers, packV, _answering) ?? (WereSeen ? ReadOnce(registers, readPackV(), Registers) : null));

    private double[]? ReadOnce(SbsRegisters registers, double packV, int most)
    {
        var cells = new List<double>(most);
        while (cells.Count < most && registers.WordIfSteady(SbsCommand.CellVoltage1 - (byte)cells.Count) is { } word and not ushort.MaxValue)
            cells.Add(word / 1000.0);
        if (cells.Exists(volts => volts > HighestV) || Math.Abs(cells.Sum() - packV) > SumTolerance * packV)
            return null;

        // A zero at the end is a cell that is not fitted, unless the design voltage needs it: then it is dead.
        _answering = cells.Count;
        while (cells is [.., 0] && (cells.Count - 1) * HighestNominalV >= designV)
            cells.RemoveAt(cells.Count - 1);
        return [.. cells];
    }
}
