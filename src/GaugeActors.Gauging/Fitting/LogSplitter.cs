using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging.Fitting;

/// <summary>Splits a log into segments at each full charge and downsamples their rows, in one pass.</summary>
/// <param name="log">The index of the log.</param>
/// <param name="cell">Its design.</param>
/// <param name="leastInVisit">In a log of visits, a segment is kept only if it draws this share of design capacity. The rest are a station's countless charges.</param>
internal sealed class LogSplitter(int log, Cell cell, double leastInVisit)
{
    // Standard deviations of a segment's starting depth, as shares of capacity.
    public const double AtFull = 0.001;
    private const double CountedBack = 0.01;
    private const double AssumedFull = 0.015;

    // Rows are merged until their weight reaches this. A whole discharge weighs about 1.
    private const double WeightPerPoint = 0.0006;
    private const double WeightPerHour = 0.05;
    private const double LongestWeightedSeconds = 300;
    private const int MostPoints = 20_000;

    private const double RestRate = 0.01;

    // The correlation of current and voltage (C-rate × volts) above which its sign is not noise.
    private const double ClearAgreement = 0.02;

    private readonly List<LogSegment> _segments = [];
    private List<Point> _points = [];
    private (double Depth, double StdDev)? _start;
    private Point _now;
    private double _weight, _weightPerPoint = WeightPerPoint, _taperSeconds, _stepAgreement, _chargeAgreement;
    private LogRow? _first, _last;
    private bool _hasVisits;

    /// <summary>
    /// The current's sign is reversed: the voltage moves against current steps or, in a log with no steps or of visits, against the charge.
    /// </summary>
    public bool IsBackwards => !_hasVisits && Math.Abs(_stepAgreement) > ClearAgreement ? _stepAgreement < 0 : _chargeAgreement < -ClearAgreement;

    public void Add(LogRow row)
    {
        if (row.IsReturn)
        {
            _hasVisits = true;
            Finish();
            (_last, _weight, _taperSeconds) = (null, 0, 0);
        }

        var seconds = row.TimeS - (_last ?? row).TimeS;
        var (rate, cellV) = (row.CurrentA / cell.CapacityAh, row.VoltageV / cell.Series);
        if (_last is { } last)
        {
            var risenV = cellV - last.VoltageV / cell.Series;
            _stepAgreement += (rate - last.CurrentA / cell.CapacityAh) * risenV;
            _chargeAgreement += rate * risenV;
        }
        else
        {
            Begin(row, rate, cellV);
        }

        if (IsTapering(row))
        {
            _taperSeconds += seconds;
        }
        else
        {
            if (HasTapered() && row.CurrentA < Assumed.ChargerOffShare * cell.TaperCurrentA)
                EndAtFull();
            _taperSeconds = 0;
        }

        var net = rate * seconds / 3600;
        _now = _now.After(seconds, rate, net, cellV, row.TemperatureC);
        _weight += Math.Abs(net) + WeightPerHour * Math.Min(seconds, LongestWeightedSeconds) / 3600;
        if (_weight >= _weightPerPoint)
            Keep();
        _last = row;
    }

    /// <summary>The segments whose depth is known. None if the log is never full, and does not begin in a discharge.</summary>
    public IReadOnlyList<LogSegment> Finish()
    {
        if (HasTapered())
            EndAtFull();
        else if (_start is null && _first?.CurrentA < -RestRate * cell.CapacityAh)
            _start = (0, AssumedFull);
        Close();
        if (_hasVisits)
            _segments.RemoveAll(segment => segment.Discharged < leastInVisit);
        return _segments;
    }

    private void Begin(LogRow row, double rate, double cellV)
    {
        // An LFP cell rests far below its charging voltage, and is full all the same.
        var restingFullV = cell.Family == Chemistry.Lfp ? 3.39 : cell.FullVoltage - 0.06;
        _first = row;
        _start = rate < 2 * RestRate && cellV >= restingFullV ? (0, AtFull) : null;
        _now = new Point { Branch = _start is not null || rate < -RestRate ? 1 : 0 };
    }

    private bool IsTapering(LogRow row) =>
        row.VoltageV / cell.Series >= cell.FullVoltage - 0.03 && row.CurrentA >= cell.TaperCurrentA / 4 && row.CurrentA <= 2 * cell.TaperCurrentA;

    // A slow charge that stops on touching the full voltage looks like a taper, but its current was never higher.
    private bool HasTapered() => _taperSeconds >= 60 && (cell.Family == Chemistry.Lfp || _now.Lags[Lags.Count - 1] > 1.2 * _now.Rate);

    private void EndAtFull()
    {
        _start ??= (Math.Max(0, -_now.Drawn), CountedBack);
        Close();
        (_start, _now) = ((0, AtFull), _now with { Drawn = 0, Hours = 0, Branch = 1 });
    }

    private void Close()
    {
        if (_start is var (depth, stdDev) && _points.Count > 0)
            _segments.Add(new LogSegment(log, [.. _points], depth, stdDev));
        (_points, _weightPerPoint) = ([], WeightPerPoint);
    }

    private void Keep()
    {
        _points.Add(_now with { Weight = _weight });
        _weight = 0;
        if (_points.Count < MostPoints)
            return;
        _points = [.. _points.Chunk(2).Select(pair => pair[^1] with { Weight = pair.Sum(point => point.Weight) })];
        _weightPerPoint *= 2;
    }
}
