using GaugeActors.Gauging;

namespace GaugeActors.Cli.Logs;

/// <summary>Infers the log's sign convention from the voltage, which steps up with a charging current and rises over a charge.</summary>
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

    private (double For, double Against, int Count) _steps, _spans;
    private double _ah, _wh, _loadV;
    private double? _lastV;

    // The present load since the last rest; and the charge of earlier loads, split by whether they raised or lowered the voltage.
    private (double? RestV, double Ah, double Wh) _load;
    private (double Raised, double Lowered) _loadsAh;

    /// <summary>True if positive current charges, false if it discharges, and null if the log can't tell.</summary>
    public bool? Agrees => (Verdict(_steps), Verdict(Spans)) switch
    {
        (_, var spans) when _steps.Count == 0 => spans,
        (var steps, _) when _steps.Count >= ManySteps || Spans.Count == 0 => steps,
        var (steps, spans) => steps == spans ? steps : null,
    };

    /// <summary>The voltage went with the current in part, and against it in part.</summary>
    public bool IsMixed => Agrees is null && _steps.Count + Spans.Count > 0;

    /// <summary>Some loads held the voltage above the rests around them, and some below, however few.</summary>
    public bool HasLoadsBothWays => WithLoad(afterV: null) is var (raised, lowered) && Math.Min(raised, lowered) >= SignificantShare * cell.CapacityAh;

    /// <summary>Over a tenth of the capacity or more, the voltage went the other way than over the rest.</summary>
    public bool HasSpansBothWays => _spans is { For: > 0, Against: > 0 };

    // The last span counts too, or a short log would have none.
    private (double For, double Against, int Count) Spans => _spans.Count == 0 && _ah != 0 ? Close() : _spans;

    /// <summary>The next row is not to be compared with those before.</summary>
    public void BeginVisit() => (_spans, _loadsAh, _load, _lastV, _ah, _wh) = (Spans, WithLoad(afterV: null), default, null, 0, 0);

    public void Add(LogRow last, LogRow row)
    {
        var (amps, volts) = (row.CurrentA - last.CurrentA, (row.VoltageV - last.VoltageV) / cell.Series);
        var isTaper = last.CurrentA * row.CurrentA > 0 && row.VoltageV / cell.Series >= cell.FullVoltage - TaperWindowV;
        if (Math.Abs(amps) >= StepRate * cell.CapacityAh && Math.Abs(volts) >= StepV && !isTaper)
            _steps = Vote(_steps, amps * volts);

        var ah = Math.MinMagnitude(row.CurrentA, last.CurrentA) * (row.TimeS - last.TimeS) / 3600;
        if (Math.Abs(row.CurrentA) <= RestRate * cell.CapacityAh)
            (_loadsAh, _load) = (WithLoad(row.VoltageV / cell.Series), (row.VoltageV / cell.Series, 0, 0));
        else
            _load = (_load.RestV, _load.Ah + Math.Abs(ah), _load.Wh + Math.Abs(ah) * row.VoltageV / cell.Series);
        _loadV = row.VoltageV / cell.Series;

        if (ah * _ah < 0 && Math.Abs(ah) < Math.Abs(_ah))
            (_ah, _wh) = (_ah + ah, _wh * (_ah + ah) / _ah);
        else
            (_ah, _wh) = ah * _ah < 0 ? (ah, ah * row.VoltageV / cell.Series) : (_ah + ah, _wh + ah * row.VoltageV / cell.Series);
        _lastV ??= row.VoltageV / cell.Series;
        if (Math.Abs(_ah) >= Span * cell.CapacityAh)
            (_spans, _lastV, _ah, _wh) = (Close(), _wh / _ah, 0, 0);
    }

    // A load counts if the voltage also turns back when it ends, which a cell that is only relaxing does not.
    private (double Raised, double Lowered) WithLoad(double? afterV) => (_load.Wh / _load.Ah - _load.RestV, afterV - _loadV) switch
    {
        ( >= SpanV, null or <= 0) => (_loadsAh.Raised + _load.Ah, _loadsAh.Lowered),
        ( <= -SpanV, null or >= 0) => (_loadsAh.Raised, _loadsAh.Lowered + _load.Ah),
        _ => _loadsAh,
    };

    private (double For, double Against, int Count) Close() =>
        _wh / _ah - _lastV is { } rise && Math.Abs(rise) >= SpanV ? Vote(_spans, Math.Sign(rise * _ah)) : _spans;

    private static (double For, double Against, int Count) Vote((double For, double Against, int Count) votes, double weight) =>
        (votes.For + Math.Max(weight, 0), votes.Against + Math.Max(-weight, 0), votes.Count + 1);

    private static bool? Verdict((double For, double Against, int Count) votes) =>
        (votes.For / (votes.For + votes.Against)) switch { >= Decisive => true, <= 1 - Decisive => false, _ => null };
}
