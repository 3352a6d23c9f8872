using System.ComponentModel.DataAnnotations;
using GaugeActors.Gauging.Fitting;
using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging;

/// <summary>Makes a <see cref="CellProfile"/> from logs of time, current, voltage and temperature.</summary>
public sealed class ProfileFitter
{
    // Lower bounds on a fitted profile's standard deviations, for a cell and a load that were not in the logs.
    private const double LeastRestV = 0.003, LoadShare = 0.06, CapacityShare = 0.01;

    // The allowed range of the deepest discharge, as a share of design capacity. Above it, the design capacity must be wrong.
    private const double LeastDepth = 0.4, MostDepth = 1.6;

    // A fit whose mean error is larger than this is rejected.
    private const double WorstErrorV = 0.08;

    // Of a log in which the cell ages, the circuit model is fitted to this many cycles.
    private const int NewSegments = 4;

    // Logs that never draw this share of design capacity are of charges alone.
    private const double LeastDischarge = 0.05;

    private readonly Cell _cell;
    private readonly List<string> _logs = [];
    private readonly List<LogSegment> _segments = [];
    private readonly List<Cycle> _cycles = [];
    private readonly List<LoggedCharge> _charges = [];
    private double _deepestCharge;

    /// <summary>Makes a fitter for the design of the pack that was logged.</summary>
    /// <exception cref="ValidationException">A value is out of range.</exception>
    public ProfileFitter(Cell cell) => _cell = cell.Checked();

    /// <summary>Reads one log, once. It should start full, or be charged to full somewhere within. If no log has a discharge, each should be of one pack.</summary>
    /// <exception cref="FitException">A value is not finite, its time goes back, or its current has the wrong sign.</exception>
    public void Add(string name, IEnumerable<LogRow> rows)
    {
        var splitter = new LogSplitter(_logs.Count, _cell, LeastDepth);
        var reader = new CycleReader(_logs.Count, _cell);
        var chargeReader = new ChargeReader(_logs.Count, _cell);
        var lastS = double.NegativeInfinity;
        foreach (var (index, row) in rows.Index())
        {
            if (!double.IsFinite(row.TimeS + row.CurrentA + row.VoltageV + row.TemperatureC))
                throw new FitException($"{name}, row {index + 1}: expected a finite time, current, voltage and temperature.");
            if (row.TimeS < lastS)
                throw new FitException($"{name}, row {index + 1}: the time goes back, from {lastS} to {row.TimeS} s.");
            lastS = row.TimeS;
            splitter.Add(row);
            reader.Add(row);
            chargeReader.Add(row);
        }

        if (splitter.IsBackwards)
            throw new FitException($"{name}: the voltage falls as the current rises; expected positive current to charge the cell.");

        _logs.Add(name);

        // The circuit model is of a new cell. How the cell changes later in its life goes into the charge curves.
        var (segments, cycles) = (splitter.Finish(), reader.Finish());
        _segments.AddRange(WearFitter.Ages(cycles) ? segments.Take(NewSegments) : segments);
        _cycles.AddRange(cycles);
        _charges.AddRange(chargeReader.Finish());
        _deepestCharge = Math.Max(_deepestCharge, chargeReader.Deepest);
    }

    /// <summary>Fits a profile to the logs added.</summary>
    /// <param name="name">What to call it.</param>
    /// <param name="credit">Where its measurements came from.</param>
    /// <param name="progress">Told how far the fit is, from 0 to 1.</param>
    /// <exception cref="FitException">The logs can't give a profile.</exception>
    public FitResult Fit(string name, string? credit = null, Action<double>? progress = null)
    {
        if (_charges.Count > 0 && _segments.TrueForAll(segment => segment.Discharged < LeastDischarge))
            return FitCharges(name, credit);

        var solver = new ModelSolver(_segments, _cell, QmaxShare(), ReachesEmpty());
        for (var iteration = 0; iteration < ModelSolver.Iterations; iteration++)
        {
            solver.Step(iteration);
            progress?.Invoke((iteration + 1.0) / ModelSolver.Iterations);
        }

        var qmaxShare = solver.QmaxShare;
        var residuals = _segments.SelectMany((segment, index) => segment.Points.Select(point =>
            new Residual(segment.Log, point, solver.Depth(index, point), point.CellV - solver.Voltage(index, point)))).ToList();
        var errorV = CheckedError(residuals);

        var specimens = new Specimens(_segments, solver);
        var coverage = new Coverage(residuals, _cell, qmaxShare * residuals.Max(row => row.Depth * (specimens.Size(row.Log) ?? 1)));
        var doubt = new ProfileUncertainty(
            Math.Round(Math.Max(LeastRestV, errorV / 4) * (coverage.HasSlowDischarge ? 1 : 2), 4),
            LoadShare * (coverage.HasChangingLoad ? 1 : 3),
            Math.Round(double.Hypot(CapacityShare * (coverage.ReachesEmpty ? 1 : 5), specimens.Spread), 4),
            Math.Round(coverage.SteppedRange.ColdestC),
            Math.Round(coverage.SteppedRange.HottestC));

        // Serialised and parsed again, so that the profile returned is exactly what its file would hold.
        var profile = CellProfile.Parse(new CellProfile(name, _cell, qmaxShare, solver.Model, doubt) { Credit = credit, MeasuredCharges = WearFitter.Fit(_cycles) }.ToJson());
        var byLog = residuals.ToLookup(residual => residual.Log);
        var logs = _logs.Select((log, index) => new LogFit(log, byLog[index].Any() ? Residual.MeanError([.. byLog[index]]) : null)
        {
            RelativeCapacity = specimens.Size(index),
        });
        return new FitResult(profile, errorV, [.. logs], coverage.Describe(), coverage.Advise());
    }

    private static double CheckedError(List<Residual> residuals) => Residual.MeanError(residuals) is var errorV && errorV <= WorstErrorV
        ? errorV
        : throw new FitException($"The best model is still {1000 * errorV:F0} mV out on average. Check that the logs are all of one kind of cell, and their units.");

    private FitResult FitCharges(string name, string? credit)
    {
        if (_deepestCharge > MostDepth)
            throw new FitException($"A charge takes {_deepestCharge * _cell.CapacityAh:F3} Ah, far more than the capacity of {_cell.CapacityAh} Ah. Check that, and the current's unit.");

        var fitter = new ChargeProfileFitter(_charges, _deepestCharge, _cell);
        var (errorV, byLog) = (CheckedError(fitter.Fitted), fitter.All.ToLookup(residual => residual.Log));
        var logs = _logs.Select((log, index) => new LogFit(log, byLog[index].Any() ? Residual.MeanError([.. byLog[index]]) : null));
        return new FitResult(CellProfile.Parse(fitter.Profile(name, credit).ToJson()), errorV, [.. logs], fitter.Describe(_logs), fitter.Advise()) { Caveat = fitter.Caveat() };
    }

    private double QmaxShare()
    {
        if (_segments.Count == 0)
            throw new FitException($"No log starts full or is charged to full ({_cell.FullVoltage} V a cell, tapering to about {_cell.TaperCurrentA} A), so no depth is known. From a station, a charge must put in {100 * ChargeReader.LeastCharged:F0} % of the capacity.");

        // A depth counted back from a later full charge includes the tester's drift, so it is used only if nothing better exists.
        var sure = _segments.Where(segment => segment.StartStdDev <= LogSplitter.AtFull && segment.Deepest >= LeastDepth).ToList();
        var deepest = (sure.Count > 0 ? sure : _segments).Max(segment => segment.Deepest);
        if (deepest < LeastDepth)
            throw new FitException($"The deepest discharge from full is {Math.Max(0, deepest) * _cell.CapacityAh:F3} of {_cell.CapacityAh} Ah; expected at least {100 * LeastDepth:F0} %, and best to the empty voltage.");
        if (deepest > MostDepth)
            throw new FitException($"A discharge gives {deepest * _cell.CapacityAh:F3} Ah, far more than the capacity of {_cell.CapacityAh} Ah. Check that, and the current's unit.");

        return ReachesEmpty() ? deepest : Math.Max(deepest, 1);
    }

    private bool ReachesEmpty() => _segments.Any(segment => segment.Points.Any(point => Coverage.IsAtEmpty(point, _cell)));
}
