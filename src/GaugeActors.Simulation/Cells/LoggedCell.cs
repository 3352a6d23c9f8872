using GaugeActors.Gauging;

namespace GaugeActors.Simulation;

/// <summary>A cell that does what a log says. It reads the log as it goes, and rests after the last row.</summary>
public sealed class LoggedCell : SimulatedCell
{
    // The clock counts in ticks, so a row's time is matched to within one.
    private const double Tick = 1.0 / TimeSpan.TicksPerSecond;

    private readonly IEnumerator<LogRow> _rows;
    private readonly double _origin;
    private LogRow _from, _to;

    /// <summary>Makes a cell whose first row is now.</summary>
    /// <param name="clock">The simulation's clock.</param>
    /// <param name="rows">At least one row, with times that rise.</param>
    public LoggedCell(TimeProvider clock, IEnumerable<LogRow> rows)
        : base(clock)
    {
        _rows = rows.GetEnumerator();
        _from = _to = _rows.MoveNext() ? _rows.Current : throw new ArgumentException("The log has no rows.", nameof(rows));
        (_origin, CurrentA, VoltageV, TemperatureC) = _to;
    }

    private protected override double Step(double until)
    {
        while (_to.TimeS - _origin <= Age + Tick)
            (_from, _to) = (_to, _rows.MoveNext() ? _rows.Current : _to with { TimeS = double.PositiveInfinity, CurrentA = 0 });

        var end = _to.TimeS - _origin;
        var reached = end < until - Tick ? end : until;

        // The whole interval has the next row's current, and so its voltage too. Under a steady load the voltage is interpolated instead.
        var steady = Math.Abs(_to.CurrentA - _from.CurrentA) <= 0.1 * Math.Abs(_to.CurrentA);
        var share = steady ? Math.Min(1, (reached + _origin - _from.TimeS) / (_to.TimeS - _from.TimeS)) : 1;
        CurrentA = _to.CurrentA;
        VoltageV = double.Lerp(_from.VoltageV, _to.VoltageV, share);
        TemperatureC = double.Lerp(_from.TemperatureC, _to.TemperatureC, share);
        return reached;
    }
}
