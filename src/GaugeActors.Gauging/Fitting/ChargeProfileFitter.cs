using GaugeActors.Gauging.Profiles;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace GaugeActors.Gauging.Fitting;

/// <summary>
/// Makes a profile from charges alone, as a station sees them. It describes the youngest packs among them, which are taken to be new.
/// The top of a charge says little of where the cell will be empty, so their capacity is the design's, as far as the charges allow it.
/// </summary>
internal sealed class ChargeProfileFitter
{
    // Charges are pooled if their currents are within this share of each other, and their temperatures within this many kelvin.
    private const double AlikeRate = 0.15, AlikeKelvin = 8;

    // Packs are of one age if their youth is within this. Resistance counts this much against it, beside the length of the curve.
    private const double AlikeYouth = 0.04, YouthPerResistance = 0.5;

    // The standard deviation of a new pack's capacity about its design's, and the least that a charge from empty leaves.
    private const double DesignStdDev = 0.06, LeastStdDev = 0.02;

    // The generic curve is a low one. No cell holds more at a voltage than the generic cell does at this much more.
    // A voltage that was read on arrival gets the second, as the pack may not have recovered from its load.
    private const double CurveMarginV = 0.05, ArrivalMarginV = 0.15;

    // How far a pack may rest from the profile. The deep end of its curve is a guess.
    private const double RestV = 0.015;

    private readonly Cell _cell;
    private readonly CellProfile _generic;
    private readonly List<LoggedCharge> _all, _young;
    private readonly ChargeModelSolver _solver;
    private readonly double _least, _most;

    /// <param name="charges">At least one.</param>
    /// <param name="deepest">The most that any charge put in, as a share of design capacity.</param>
    /// <param name="cell">The packs' design.</param>
    public ChargeProfileFitter(IReadOnlyList<LoggedCharge> charges, double deepest, Cell cell)
    {
        var tail = charges.Select(charge => charge.Tail).Median();
        (_cell, _generic) = (cell, CellProfile.Shipped(cell.Family == Chemistry.Lfp ? "generic-lfp" : "generic-nmc")!);
        _all = [.. charges.Select(charge => charge.WithTail(tail))];
        _young = Youngest(LargestAlikeGroup(_all));

        // A pack holds at least what went into it, and at most that and what its voltage on arrival allows.
        var (first, arrival) = (Solve(_young, Math.Max(1, deepest + LeastStdDev)), _young.MaxBy(charge => charge.StartDepth)!.Rows[0].Point);
        var arrivalV = Math.Min(first.Model.OpenCircuitV(arrival.Drawn / first.QmaxShare) + CurveMarginV, arrival.CellV + ArrivalMarginV);
        var genericDepth = DepthAt(_generic.Model, arrivalV) / DepthAt(_generic.Model, cell.EmptyVoltage);
        (_least, _most) = (deepest, Math.Max(deepest, arrival.Drawn / Math.Max(genericDepth, 0.1)));

        // Under load a cell is empty before its open-circuit voltage is.
        _solver = Solve(_young, Capacity * first.QmaxShare / Modelled(first).Newest.Capacity);
    }

    /// <summary>The errors of the charges that were fitted.</summary>
    public List<Residual> Fitted => Residuals(_young);

    /// <summary>The errors of every log's first charges. Those of an older pack are larger.</summary>
    public List<Residual> All => Residuals(_all);

    // The charge of an LFP cell is flat up to a steep end. A comparison with a curve from partial charges gives a capacity that is far out.
    private bool ShowsCapacity => _cell.Family != Chemistry.Lfp;

    private double Capacity => Math.Clamp(1, _least, _most);

    private double CapacityStdDev => Math.Clamp((_most - _least) / 2, LeastStdDev, DesignStdDev);

    public CellProfile Profile(string name, string? credit)
    {
        var temperatures = _young.SelectMany(charge => charge.Rows).Select(row => Math.Round(row.Point.TemperatureC)).ToList();
        var doubt = new ProfileUncertainty(RestV, _generic.Doubt.LoadShare, Math.Round(CapacityStdDev, 4), temperatures.Min(), temperatures.Max());
        return new CellProfile(name, _cell, _solver.QmaxShare, _solver.Model, doubt)
        {
            Credit = $"{credit} What its charges did not show is from {_generic.Name}: {_generic.Credit}".TrimStart(),
            MeasuredCharges = ShowsCapacity ? Curves() : null,
        };
    }

    /// <param name="logs">The names of all the logs.</param>
    public string Describe(IReadOnlyList<string> logs)
    {
        var (packs, ah) = (_young.Select(charge => logs[charge.Log]).Distinct().ToList(), _cell.CapacityAh);
        return Invariant($"charges only, at {_young.Average(charge => charge.Rate) * ah:G3} A and {_young.Average(TemperatureC):F0} °C, from up to {_young.Max(charge => charge.StartDepth) * ah:F2} Ah below full: ")
            + Invariant($"{_young.Count} of the youngest {(packs.Count == 1 ? $"pack, in {packs[0]}" : $"{packs.Count} packs, such as that in {packs[0]}")}");
    }

    public string Caveat() =>
        Invariant($"No log has a discharge, so the youngest pack is taken to be new, and to deliver {Capacity * _cell.CapacityAh:F2} ± {2 * CapacityStdDev * _cell.CapacityAh:F2} Ah. ")
        + "The end of the curve, and the behaviour under load and in the cold, are generic. "
        + (ShowsCapacity
            ? "If that pack is worn, every pack's capacity will be overstated by as much."
            : "An LFP charge is too flat to show capacity, so a station will learn none from its charges.");

    public string Advise() => CapacityStdDev < DesignStdDev || !ShowsCapacity
        ? "A logged discharge from full to empty, at your packs' usual load: it fixes the end of the curve and the resistances."
        : "Run a new pack until it cuts off, and let the station charge it to full: that shows the end of the curve, and bounds the capacity.";

    private static double TemperatureC(LoggedCharge charge) => charge.Rows.Average(row => row.Point.TemperatureC);

    private static double DepthAt(CellModel model, double volts) => Arithmetic.RisingRoot(depth => volts - model.OpenCircuitV(depth), 0, 1);

    private static List<LoggedCharge> LargestAlikeGroup(List<LoggedCharge> charges)
    {
        var all = charges.ConvertAll(charge => (Charge: charge, Celsius: TemperatureC(charge)));
        return all
            .Select(centre => all.Where(other => Math.Abs(Math.Log(other.Charge.Rate / centre.Charge.Rate)) <= AlikeRate && Math.Abs(other.Celsius - centre.Celsius) <= AlikeKelvin))
            .MaxBy(group => group.Count())!.Select(each => each.Charge).ToList();
    }

    // A charge's voltage less its polarisation; null at a depth that it did not pass once settled.
    private static double? VoltsAt(LoggedCharge charge, double depth, double resistanceV)
    {
        var rows = charge.Rows.Where(row => row.IsSettled).DistinctBy(row => row.Point.Drawn).Reverse().ToArray();
        return rows.Length < 2 || depth > rows[^1].Point.Drawn ? null
            : TablePosition.Within([.. rows.Select(row => row.Point.Drawn)], depth).Of([.. rows.Select(row => row.Point.CellV - resistanceV * row.EffectiveRate)]);
    }

    private ChargeModelSolver Solve(IEnumerable<LoggedCharge> charges, double qmaxShare) => new(charges, _generic.Model, _cell, qmaxShare);

    private ChargeCurves Modelled(ChargeModelSolver solver) => ModelledCharge.Of(solver.Model, _cell, solver.QmaxShare, _cell.FullVoltage);

    private List<Residual> Residuals(List<LoggedCharge> charges) => [.. charges.SelectMany(charge => charge.Rows.Select(row => _solver.Residual(charge.Log, row.Point)))];

    // As a pack wears its resistance grows, and less charge lies between full and any one open-circuit voltage.
    private List<LoggedCharge> Youngest(List<LoggedCharge> charges)
    {
        var qmaxShare = Math.Max(1, charges.Max(charge => charge.StartDepth) + LeastStdDev);
        var packs = charges.GroupBy(charge => charge.Log).Select(log => (Charges: log, Fit: Solve(log, qmaxShare))).ToList();
        var sharedV = packs.Max(pack => pack.Fit.Model.OpenCircuitV(pack.Charges.Max(charge => charge.StartDepth) / qmaxShare));
        var youths = packs.ConvertAll(pack => Math.Log(DepthAt(pack.Fit.Model, sharedV)) - YouthPerResistance * pack.Fit.LogResistance);
        return [.. packs.Where((_, index) => youths[index] >= youths.Max() - AlikeYouth).SelectMany(pack => pack.Charges)];
    }

    // The charges begin at different depths, so it is their slopes that are averaged. Below them all, the circuit model gives the slope.
    private ChargeCurves Curves()
    {
        var modelled = Modelled(_solver);
        var (resistanceV, volts) = (modelled.Newest.ResistanceV, new double[ChargeCurves.Depths.Length]);
        var measured = _young.ConvertAll(charge => Array.ConvertAll(ChargeCurves.Depths, depth => VoltsAt(charge, depth * Capacity, resistanceV)));

        // The charger's own voltage is taken to be the full voltage, as sensors differ by millivolts.
        var offsetV = _young.Average(charge => charge.Rows.Where(row => row.IsSettled).TakeLast(5).Select(row => row.Point.CellV).Median()) - _cell.FullVoltage;
        volts[0] = measured.Average(curve => curve[0]) - offsetV ?? modelled.Newest.Volts[0];
        for (var knot = 1; knot < volts.Length; knot++)
            volts[knot] = volts[knot - 1] + (measured.Average(curve => curve[knot] - curve[knot - 1]) ?? modelled.Newest.Volts[knot] - modelled.Newest.Volts[knot - 1]);

        var conditions = new CyclingConditions(_young.Average(charge => charge.Rate), modelled.Conditions.LoadRate, _young.Average(TemperatureC));
        return new ChargeCurves([new WearStage(Capacity, resistanceV, volts)], conditions, SpecimenSpread.Least) { CapacityStdDev = CapacityStdDev };
    }
}
