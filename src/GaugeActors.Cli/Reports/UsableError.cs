using GaugeActors.Cli.Replay;

namespace GaugeActors.Cli.Reports;

/// <summary>TI's measure: the shown percentage against the share of the charge that the cell went on to deliver.</summary>
/// <remarks>That needs the future, so the log is read a second time, one discharge ahead of the replay.</remarks>
internal sealed class UsableError : IDisposable
{
    private readonly IEnumerator<Discharge> _discharges;
    private bool _hasDischarge, _isScored;
    private double _sum;
    private long _rows;

    public UsableError(ReplayPlan plan, Action<double> progress)
    {
        // A pack is empty when its lowest cell is, and full when its highest is.
        var rows = plan.Log.PackRows.Select(logged =>
        {
            var (row, cellsV) = logged;
            progress(plan.Log.Share(row.TimeS));
            return cellsV.Length == 0 ? row : row with { VoltageV = cellsV.Length * (row.CurrentA < 0 ? cellsV.Min() : cellsV.Max()) };
        });
        _discharges = Discharge.In(rows, plan.Cell).GetEnumerator();
        _hasDischarge = _discharges.MoveNext();
    }

    /// <summary>How many discharges have been scored.</summary>
    public int Discharges { get; private set; }

    /// <summary>The mean size of the error, in percentage points.</summary>
    public double Mean => _sum / _rows;

    public double Max { get; private set; }

    /// <summary>Scores the next row, and returns its true percentage; null outside any discharge to empty.</summary>
    public double? Add(ReplayRow row)
    {
        while (_hasDischarge && row.TimeS > _discharges.Current.EndS)
            (_hasDischarge, _isScored) = (_discharges.MoveNext(), false);
        if (!_hasDischarge || row.TimeS < _discharges.Current.StartS || row.Pack.SocPercent is not { } shown)
            return null;

        var truth = _discharges.Current.TruePercent(row.NetAh);
        var error = Math.Abs(shown - truth);
        (_sum, _rows, Max) = (_sum + error, _rows + 1, Math.Max(Max, error));
        (Discharges, _isScored) = (Discharges + (_isScored ? 0 : 1), true);
        return truth;
    }

    public void Dispose() => _discharges.Dispose();
}
