using GaugeActors.Gauging;

namespace GaugeActors.Simulation;

/// <summary>A cell that does what a log says. It reads the log as it goes, and rests after the last row.</summary>
public sealed class LoggedCell : SimulatedCell
{
    // The clock counts in ticks, so a row's time is matched to within one.
    private const double Tick = 1.0 / TimeSpan.TicksPerSecond;

    private readonly IEnumerator<(LogRow Row, double[] CellsV)> _rows;
    private readonly double _origin;
    private LogRow _from, _to;
    private double[] _fromCellsV, _toCellsV;
    private double _share;

    /// <summary>Makes a cell whose first row is now.</summary>
    /// <param name="clock">The simulation's clock.</param>
    /// <param name="rows">At least one row, with times that rise.</param>
    public LoggedCell(TimeProvider clock, IEnumerable<LogRow> rows)
        : this(rows.Select(row => (row, Array.Empty<double>())), clock)
    {
    }

    /// <summary>Makes a pack from rows that each have the same number of cells' voltages, which may be none.</summary>
    internal LoggedCell(IEnumerable<(LogRow Row, double[] CellsV)> rows, TimeProvider clock)
        : base(clock)
    {
        _rows = rows.GetEnumerator();
        (_from, _fromCellsV) = (_to, _toCellsV) = _rows.MoveNext() ? _rows.Current : throw new ArgumentException("The log has no rows.", nameof(rows));
        (_origin, CurrentA, VoltageV, TemperatureC) = _to;
    }

    /// <inheritdoc/>
    public override IReadOnlyList<double> CellVoltagesV => [.. _fromCellsV.Zip(_toCellsV, (from, to) => double.Lerp(from, to, _share))];

    private protected override double Step(double until)
    {
        while (_to.TimeS - _origin <= Age + Tick)
        {
            (_from, _fromCellsV) = (_to, _toCellsV);
            (_to, _toCellsV) = _rows.MoveNext() ? _rows.Current : (_to with { TimeS = double.PositiveInfinity, CurrentA = 0 }, _toCellsV);
        }

        var end = _to.TimeS - _origin;
        var reached = end < until - Tick ? end : until;

        // The whole interval has the next row's current, and so its voltage too. Under a steady load the voltage is interpolated instead.
        var steady = Math.Abs(_to.CurrentA - _from.CurrentA) <= 0.1 * Math.Abs(_to.CurrentA);
        _share = steady ? Math.Min(1, (reached + _origin - _from.TimeS) / (_to.TimeS - _from.TimeS)) : 1;
        CurrentA = _to.CurrentA;
        VoltageV = double.Lerp(_from.VoltageV, _to.VoltageV, _share);
        TemperatureC = double.Lerp(_from.TemperatureC, _to.TemperatureC, _share);
        return reached;
    }
}
