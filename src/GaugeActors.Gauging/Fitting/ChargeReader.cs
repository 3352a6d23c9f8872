using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging.Fitting;

/// <summary>A row of a charge, or of the rest before or after it.</summary>
/// <param name="Point">Its <see cref="Point.Drawn"/> is the charge still to go in before the end of the taper, as a share of design capacity.</param>
/// <param name="EffectiveRate">The steady rate that polarises the cell as much, as <see cref="ChargeCurves"/> reckon it.</param>
/// <param name="IsSettled">The charger is on, and has been for long enough that the unseen use before it no longer shows.</param>
internal readonly record struct ChargeRow(Point Point, double EffectiveRate, bool IsSettled);

/// <summary>A part of a CC-CV charge that ended full, so that its depths are known backwards from its end.</summary>
/// <param name="Log">The index of its log.</param>
/// <param name="Rows">Its rows, thinned.</param>
/// <param name="Tail">What went in after the current had fallen to twice the taper current. Chargers differ in that.</param>
internal sealed record LoggedCharge(int Log, ChargeRow[] Rows, double Tail)
{
    public double StartDepth => Rows[0].Point.Drawn;

    /// <summary>The charger's constant current.</summary>
    public double Rate { get; } = Rows.Where(row => row.IsSettled && row.Point.Drawn >= Rows[0].Point.Drawn / 2).Select(row => row.Point.Rate).DefaultIfEmpty().Average();

    /// <summary>The same, had the charger stopped after another tail.</summary>
    public LoggedCharge WithTail(double tail) =>
        new(Log, Array.ConvertAll(Rows, row => row with { Point = row.Point with { Drawn = row.Point.Drawn + tail - Tail } }), tail);
}

/// <summary>Finds the first charges of a log that end full, in one pass. Those are of the pack at its youngest.</summary>
internal sealed class ChargeReader(int log, Cell cell)
{
    /// <summary>A charge is of use if it puts in this share of the design capacity.</summary>
    public const double LeastCharged = 0.3;

    private const int MostCharges = 8, MostRows = 2000;
    private const double RestRate = 0.01, NearFullV = 0.05;

    // A row is kept for each step of charge, change of rate, or stretch of time. A rest is followed for no longer than the last.
    private const double Step = 0.005, RateStep = 0.1, StepSeconds = 300, LongestRestSeconds = 3600;

    // What goes in beyond this, late in the taper, feeds a balancer or a load.
    private const double LongestTail = 0.05;

    // A charge that is on at the first row is taken to have been for this long. Any has settled after the second.
    private const double UnseenSeconds = 300, SettlingSeconds = 180;

    // A row's current is a mean. If the next row comes within this share of its interval, that one has the current that goes with the voltage.
    private const double SupersededShare = 0.1;

    private readonly List<LoggedCharge> _charges = [];
    private readonly List<ChargeRow> _rows = [];
    private LogRow? _last;
    private Point _now;
    private ChargeLags _lags;
    private double _interval, _chargeSeconds, _restSeconds;
    private double? _drawnAtTaper;
    private bool _isLastKept;

    /// <summary>The most that any of its charges put in, as a share of design capacity.</summary>
    public double Deepest { get; private set; }

    public void Add(LogRow row)
    {
        var (rate, cellV) = (row.CurrentA / cell.CapacityAh, row.VoltageV / cell.Series);
        if (_last is not { } last || row.IsReturn || rate < -RestRate || _rows.Count >= MostRows || (_drawnAtTaper is not null && _restSeconds > 0 && rate > RestRate))
        {
            EndCharge();
            Begin(row, rate, cellV);
            return;
        }

        var (seconds, isCharging, before) = (row.TimeS - last.TimeS, rate > RestRate, _now);
        (_last, _restSeconds) = (row, isCharging ? 0 : _restSeconds + seconds);
        if (_drawnAtTaper - _now.Drawn > LongestTail || (_drawnAtTaper is not null && _restSeconds > LongestRestSeconds))
            return;

        // At rest, only the sensor's offset would be added.
        var net = isCharging ? rate * seconds / 3600 : 0;
        (_lags, _chargeSeconds) = (_lags.After(seconds, rate), _chargeSeconds + (isCharging ? seconds : 0));
        _now = before.After(seconds, rate, net, cellV, row.TemperatureC);

        var taperRate = 2 * cell.TaperCurrentA / cell.CapacityAh;
        if (isCharging && rate <= taperRate && before.Rate > taperRate && cellV >= cell.FullVoltage - NearFullV)
            _drawnAtTaper = double.Lerp(before.Drawn, _now.Drawn, (before.Rate - taperRate) / (before.Rate - rate));
        else if (rate > taperRate)
            _drawnAtTaper = null;

        // Of the rest on arrival only the latest row is kept, as the pack has had the longest to relax by then.
        var replaces = _chargeSeconds == 0 || (_isLastKept && isCharging && before.Rate > RestRate && seconds < SupersededShare * _interval);
        if (replaces)
            _rows.RemoveAt(_rows.Count - 1);
        _isLastKept = replaces || IsDue(_rows[^1].Point);
        if (_isLastKept)
            _rows.Add(new ChargeRow(_now, _lags.EffectiveRate(rate), isCharging && _chargeSeconds >= SettlingSeconds));
        _interval = seconds;
    }

    public IReadOnlyList<LoggedCharge> Finish()
    {
        EndCharge();
        return _charges;
    }

    private bool IsDue(in Point kept) =>
        kept.Drawn - _now.Drawn >= Step || Math.Abs(_now.Rate - kept.Rate) >= RateStep || 3600 * (_now.Hours - kept.Hours) >= Math.Max(StepSeconds, _restSeconds / 2);

    private void Begin(LogRow row, double rate, double cellV)
    {
        var isCharging = rate > RestRate;
        (_last, _lags, _drawnAtTaper, _isLastKept) = (row, ChargeLags.Steady(isCharging ? rate : 0), null, true);
        (_interval, _chargeSeconds, _restSeconds) = (0, 0, 0);
        _now = new Point { Rate = rate, Lags = default(Lags).After(UnseenSeconds, rate), Branch = isCharging ? 0.5 : 0, CellV = cellV, TemperatureC = row.TemperatureC };
        _rows.Add(new ChargeRow(_now, _lags.EffectiveRate(rate), IsSettled: false));
    }

    private void EndCharge()
    {
        var end = _now.Drawn;
        if (_drawnAtTaper is { } atTaper && -end >= LeastCharged)
        {
            var charge = new LoggedCharge(log, [.. _rows.Select(row => row with { Point = row.Point with { Drawn = row.Point.Drawn - end } })], atTaper - end);
            Deepest = Math.Max(Deepest, charge.StartDepth);
            if (_charges.Count < MostCharges && charge.Rate > RestRate)
                _charges.Add(charge);
        }

        _rows.Clear();
    }
}
