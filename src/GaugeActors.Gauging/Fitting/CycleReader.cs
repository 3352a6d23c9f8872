using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging.Fitting;

/// <summary>A whole charge, and the steady discharge to empty that followed it.</summary>
/// <param name="Log">The index of its log.</param>
/// <param name="Capacity">What the discharge gave, as a share of design capacity.</param>
/// <param name="ResistanceV">The gap between the two voltages in mid-depth, for each 1C between their currents.</param>
/// <param name="Volts">The charge's voltage at each of <see cref="ChargeCurves.Depths"/>.</param>
/// <param name="Rates">Its effective rate there.</param>
/// <param name="Conditions">Its currents and temperature.</param>
internal sealed record Cycle(int Log, double Capacity, double ResistanceV, double[] Volts, double[] Rates, CyclingConditions Conditions);

/// <summary>Finds a log's whole cycles, in one pass.</summary>
internal sealed class CycleReader(int log, Cell cell)
{
    private const double RestRate = 0.005;

    // Rows closer than this share of capacity are dropped.
    private const double LeastStep = 0.001;

    // A charge is whole if it puts in this share of what then comes out. A discharge is steady if its current stays within the second.
    private const double WholeShare = 0.85, SteadyWithin = 0.1;

    // How near the full or the empty voltage counts as reaching it.
    private const double NearV = 0.05;

    private const double LeastCapacity = 0.3;

    private readonly List<Cycle> _cycles = [];
    private readonly List<Row> _charge = [], _discharge = [];
    private double? _lastS;
    private double _counted, _chargeBegan;
    private ChargeLags _lags;
    private Row _full, _empty;

    public void Add(LogRow row)
    {
        if (row.IsReturn)
        {
            EndCycle();
            _lastS = null;
        }

        var (seconds, rate) = (row.TimeS - (_lastS ?? row.TimeS), row.CurrentA / cell.CapacityAh);
        if (rate > RestRate && (_charge.Count == 0 || _discharge.Count > 0))
        {
            EndCycle();
            (_lags, _chargeBegan) = (ChargeLags.Steady(rate), _counted);
        }

        (_lastS, _counted, _lags) = (row.TimeS, _counted + rate * seconds / 3600, _lags.After(seconds, rate));
        var now = new Row(_counted, row.VoltageV / cell.Series, rate, _lags.EffectiveRate(rate), row.TemperatureC);
        if (rate > RestRate)
            Keep(_charge, _full = now);
        else if (rate < -RestRate && _charge.Count > 0 && (_discharge.Count == 0 || _empty.CellV > cell.EmptyVoltage))
            Keep(_discharge, _empty = now);
    }

    public IReadOnlyList<Cycle> Finish()
    {
        EndCycle();
        return _cycles;
    }

    private static void Keep(List<Row> rows, Row row)
    {
        if (rows.Count == 0 || Math.Abs(row.Counted - rows[^1].Counted) >= LeastStep)
            rows.Add(row);
    }

    private void EndCycle()
    {
        if (_discharge.Count > 0 && Measure() is { } cycle)
            _cycles.Add(cycle);
        _charge.Clear();
        _discharge.Clear();
    }

    private Cycle? Measure()
    {
        var capacity = _full.Counted - _empty.Counted;
        var isFull = _full.CellV >= cell.FullVoltage - NearV && _full.Rate * cell.CapacityAh <= 2 * cell.TaperCurrentA;
        if (!isFull || _empty.CellV > cell.EmptyVoltage + NearV || capacity < LeastCapacity || _full.Counted - _chargeBegan < WholeShare * capacity)
            return null;

        // Both run from full downwards. The charger's own voltage is taken to be the full voltage, as testers differ by millivolts.
        Row[] charge = [_full, .. _charge.Where(row => row.Counted < _full.Counted).Reverse()], discharge = [.. _discharge];
        Row[] At(Row[] rows, IEnumerable<double> depths) => Resample(rows, depths.Select(depth => _full.Counted - depth * capacity));
        double[] middle = [0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6];
        var (rising, falling, curve) = (At(charge, middle), At(discharge, middle), At(charge, ChargeCurves.Depths));
        var conditions = new CyclingConditions(rising.Average(row => row.Rate), -falling.Average(row => row.Rate), curve.Average(row => row.TemperatureC));
        var resistanceV = (rising.Average(row => row.CellV) - falling.Average(row => row.CellV))
            / (rising.Average(row => row.EffectiveRate) - falling.Average(row => row.EffectiveRate));
        var isSteady = discharge.Count(row => Math.Abs(row.Rate + conditions.LoadRate) > SteadyWithin * conditions.LoadRate) <= discharge.Length / 20;
        var hasTaper = conditions.ChargeRate > 2 * _full.Rate;
        var offsetV = charge.Take(5).Select(row => row.CellV).Order().ElementAt(Math.Min(2, charge.Length - 1)) - cell.FullVoltage;
        return isSteady && hasTaper && resistanceV > 0
            ? new Cycle(log, capacity, resistanceV, [.. curve.Select(row => row.CellV - offsetV)], [.. curve.Select(row => row.EffectiveRate)], conditions)
            : null;
    }

    // The rows and the places both fall in charge counted. Past the rows' ends, the nearest is used.
    private static Row[] Resample(Row[] rows, IEnumerable<double> places)
    {
        var next = 0;
        return
        [
            .. places.Select(counted =>
            {
                while (next < rows.Length - 1 && rows[next].Counted > counted)
                    next++;
                var (above, below) = (rows[Math.Max(next - 1, 0)], rows[next]);
                var share = above.Counted > below.Counted ? Math.Clamp((above.Counted - counted) / (above.Counted - below.Counted), 0, 1) : 1;
                double Between(Func<Row, double> value) => double.Lerp(value(above), value(below), share);
                return new Row(counted, Between(row => row.CellV), Between(row => row.Rate), Between(row => row.EffectiveRate), Between(row => row.TemperatureC));
            }),
        ];
    }

    private readonly record struct Row(double Counted, double CellV, double Rate, double EffectiveRate, double TemperatureC);
}
