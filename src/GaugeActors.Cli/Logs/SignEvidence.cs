using System.Numerics;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Logs;

/// <summary>Infers the log's sign convention from the voltage, which steps up with a charging current and rises over a charge.</summary>
/// <remarks>When a load eases, the voltage relaxes whichever way the current flows. What that could explain is no evidence.</remarks>
internal sealed class SignEvidence(Cell cell)
{
    // Smaller moves than these are noise. Rates and spans are shares of the capacity, and volts are for one cell.
    private const double StepRate = 0.02, StepV = 0.002, Span = 0.1, SpanV = 0.02;

    // A current below this C-rate is a rest. Less charge than this share of the capacity is too little to warn about.
    public const double RestRate = 0.002, SignificantShare = 0.01;

    // This near the full voltage a charger holds the voltage, which then says nothing of the current.
    private const double TaperWindowV = 0.03;

    // So many steps come only from a drive or pulses, whose changing load hides the trend.
    private const int ManySteps = 50;
    private const double Decisive = 0.8;

    // A load that falls by this share has eased. A smaller move of the voltage than EasedV is then a charger's ripple.
    private const double Eased = 0.05, EasedV = 0.01;

    // A cold cell that warms by this much loses resistance, which moves its voltage as an easing load does.
    private const double ColdC = 10, WarmedC = 1;

    // The voltage follows the current at once, and with lags of about these lengths.
    private const double FastSeconds = 60, SlowSeconds = 600;

    // The current, and the same after each lag: now, summed over the span by its charge, and as the mean of the span before.
    private Vector3 _lagged, _spanLoad, _lastLoad;
    private double _spanWeight, _voltsPerSecond, _spanStartC, _nowC;

    // How far the current has fallen while the voltage was held at full, with the current's sign.
    private double _taperedA;

    private (double For, double Against, int Count) _steps, _spans;
    private double _ah, _wh, _loadV;
    private double? _lastV;

    // The present load since the last rest; and the charge of earlier loads, split by whether they raised or lowered the voltage.
    private (double? RestV, double Ah, double Wh, double? FirstStepV) _load;
    private (double Raised, double Lowered) _loadsAh;

    /// <summary>True if positive current charges, false if it discharges, and null if the log can't tell.</summary>
    public bool? Agrees => (Verdict(_steps), Verdict(Spans)) switch
    {
        _ when _steps.Count + Spans.Count == 0 && Math.Abs(_taperedA) >= StepRate * cell.CapacityAh => _taperedA > 0,
        (_, var spans) when _steps.Count == 0 => spans,
        (var steps, _) when _steps.Count >= ManySteps || Spans.Count == 0 => steps,
        var (steps, spans) => steps == spans ? steps : null,
    };

    /// <summary>What the steps say, if most of the spans say so too. That is enough for a current that is known to have a sign.</summary>
    public bool? Leans => Verdict(_steps) is { } steps && steps == Spans.For > Spans.Against ? steps : null;

    /// <summary>The voltage went with the current in part, and against it in part.</summary>
    public bool IsMixed => Agrees is null && _steps.Count + Spans.Count > 0;

    /// <summary>Some loads held the voltage above the rests around them, and some below, however few.</summary>
    public bool HasLoadsBothWays => WithLoad(afterV: null) is var (raised, lowered) && Math.Min(raised, lowered) >= SignificantShare * cell.CapacityAh;

    /// <summary>Over a tenth of the capacity or more, the voltage went the other way than over the rest.</summary>
    public bool HasSpansBothWays => _spans is { For: > 0, Against: > 0 };

    // The last span counts too, or a short log would have none.
    private (double For, double Against, int Count) Spans => _spans.Count == 0 && _ah != 0 ? Close() : _spans;

    /// <summary>The next row is not to be compared with those before.</summary>
    public void BeginVisit()
    {
        (_spans, _loadsAh, _load, _lastV, _ah, _wh) = (Spans, WithLoad(afterV: null), default, null, 0, 0);
        (_lagged, _spanLoad, _lastLoad, _spanWeight, _voltsPerSecond) = (default, default, default, 0, 0);
    }

    public void Add(LogRow last, LogRow row)
    {
        var (stepV, seconds) = (AddStep(last, row), row.TimeS - last.TimeS);
        var ah = Math.MinMagnitude(row.CurrentA, last.CurrentA) * seconds / 3600;
        double Lag(double lagged, double lagSeconds) => double.Lerp(row.CurrentA, lagged, Math.Exp(-seconds / lagSeconds));
        _lagged = new Vector3((float)row.CurrentA, (float)Lag(_lagged.Y, FastSeconds), (float)Lag(_lagged.Z, SlowSeconds));
        (_spanLoad, _spanWeight) = (_spanLoad + (float)Math.Abs(ah) * _lagged, _spanWeight + Math.Abs(ah));
        _nowC = row.TemperatureC;
        if (_lastV is null)
            (_lastLoad, _spanStartC) = (_lagged, _nowC);

        if (Math.Abs(row.CurrentA) <= RestRate * cell.CapacityAh)
            (_loadsAh, _load) = (WithLoad(row.VoltageV / cell.Series), (row.VoltageV / cell.Series, 0, 0, null));
        else
            _load = (_load.RestV, _load.Ah + Math.Abs(ah), _load.Wh + Math.Abs(ah) * row.VoltageV / cell.Series, _load.FirstStepV ?? stepV);
        _loadV = row.VoltageV / cell.Series;

        if (ah * _ah < 0 && Math.Abs(ah) < Math.Abs(_ah))
            (_ah, _wh) = (_ah + ah, _wh * (_ah + ah) / _ah);
        else
            (_ah, _wh) = ah * _ah < 0 ? (ah, ah * row.VoltageV / cell.Series) : (_ah + ah, _wh + ah * row.VoltageV / cell.Series);
        _lastV ??= row.VoltageV / cell.Series;
        if (Math.Abs(_ah) >= Span * cell.CapacityAh)
            (_spans, _lastV, _lastLoad, _ah, _wh, _spanLoad, _spanWeight, _spanStartC) = (Close(), _wh / _ah, _spanLoad / (float)_spanWeight, 0, 0, default, 0, _nowC);
    }

    // Returns how far a cell's voltage moved, beyond where it was going already.
    private double AddStep(LogRow last, LogRow row)
    {
        var (amps, volts, seconds) = (row.CurrentA - last.CurrentA, (row.VoltageV - last.VoltageV) / cell.Series, row.TimeS - last.TimeS);
        var beyond = volts - _voltsPerSecond * seconds;
        var stepV = volts * beyond > 0 ? Math.MinMagnitude(volts, beyond) : 0;
        var (isStep, isSameWay) = (Math.Abs(amps) >= StepRate * cell.CapacityAh, last.CurrentA * row.CurrentA > 0);
        if (isSameWay && row.VoltageV / cell.Series >= cell.FullVoltage - TaperWindowV)
            _taperedA -= Math.Abs(volts) < EasedV ? amps : 0;
        else if (isStep && Math.Abs(stepV) >= (isSameWay && amps * row.CurrentA < 0 ? EasedV : StepV))
            _steps = Vote(_steps, amps * stepV);
        _voltsPerSecond = isStep ? 0 : seconds > 0 ? volts / seconds : _voltsPerSecond;
        return stepV;
    }

    // A load counts if the voltage also turns back when it ends, or else stepped that way when it began. A cell that is only relaxing does neither.
    private (double Raised, double Lowered) WithLoad(double? afterV) => (_load.Wh / _load.Ah - _load.RestV, afterV - _loadV is { } back and not 0 ? back : -_load.FirstStepV) switch
    {
        ( >= SpanV, < 0) => (_loadsAh.Raised + _load.Ah, _loadsAh.Lowered),
        ( <= -SpanV, > 0) => (_loadsAh.Raised, _loadsAh.Lowered + _load.Ah),
        _ => _loadsAh,
    };

    private (double For, double Against, int Count) Close()
    {
        var load = _spanLoad / (float)_spanWeight;
        var change = Math.Sign(_ah) * (load - _lastLoad);
        var hasEased = Math.Min(change.X, Math.Min(change.Y, change.Z)) < -Eased * Math.Abs(load.X) || (_nowC < ColdC && _nowC - _spanStartC > WarmedC);
        return !hasEased && _wh / _ah - _lastV is { } rise && Math.Abs(rise) >= SpanV ? Vote(_spans, Math.Sign(rise * _ah)) : _spans;
    }

    private static (double For, double Against, int Count) Vote((double For, double Against, int Count) votes, double weight) =>
        (votes.For + Math.Max(weight, 0), votes.Against + Math.Max(-weight, 0), votes.Count + 1);

    private static bool? Verdict((double For, double Against, int Count) votes) =>
        (votes.For / (votes.For + votes.Against)) switch { >= Decisive => true, <= 1 - Decisive => false, _ => null };
}
