using GaugeActors.Gauging.Profiles;
using static GaugeActors.Gauging.Arithmetic;

namespace GaugeActors.Gauging.Charges;

/// <summary>What learning from charges needs to know of one profile, worked out once.</summary>
internal sealed class ChargeKind
{
    // Curves from the circuit model are this many times rougher than measured ones, and more if its resting voltage is less sure than the second.
    private const double ModelledRoughness = 2, WellFittedV = 0.003;

    // Errors that repeat at every visit don't average out. They are this share of design capacity for each unit of roughness,
    // the second if the cell was never seen to wear, and the third of the wear beyond what was seen.
    private const double LastingError = 0.012, UnwornError = 0.02, BeyondError = 0.2;

    // The fit allows for more noise than real charges have, to stay steady. Its own standard deviation is this much too large.
    private const double FitErrorShare = 0.8;

    // A circuit model less sure than these is of cells in general, or of logs at one current. The error in its shape would be read as wear.
    private const double RoughRestV = 0.008, RoughLoadShare = 0.1;

    // A profile from charges alone has only the generic cell's change with temperature. The error in that is read as capacity.
    private const double GenericErrorPerKelvin = 0.01;

    private const double RateFactor = 3.5;

    // The curves hold the warming of their own charges, so this many kelvin either way needs no correction.
    private const double OwnKelvin = 4;

    private static readonly double[] TemperaturesC = [.. Enumerable.Range(-8, 23).Select(step => 5.0 * step)];

    private readonly double[] _logRises;
    private readonly double _roughness;

    public ChargeKind(CellProfile profile, Cell cell, ChargeTuning tuning)
    {
        const double MidDepth = 0.4;
        var model = profile.Model;
        Curves = profile.MeasuredCharges ?? ModelledCharge.Of(model, cell, profile.QmaxShare, cell.FullVoltage);
        _roughness = Curves.AreModelled ? ModelledRoughness * Math.Pow(Math.Max(1, profile.Doubt.RestV / WellFittedV), 0.7) : 1;
        (Solver, Unknown) = (new ChargeSolver(Curves, cell.FullVoltage, _roughness, tuning), WearBelief.Unknown(Curves, _roughness, tuning));
        var rate = Curves.Conditions.ChargeRate;
        _logRises = [.. TemperaturesC.Select(temperatureC => Math.Log(model.At(MidDepth, temperatureC, Lags.Steady(rate)).PolarisationV(rate)))];
    }

    public ChargeCurves Curves { get; }

    public ChargeSolver Solver { get; }

    /// <summary>The belief about a pack that was never seen.</summary>
    public WearBelief Unknown { get; }

    /// <summary>Whether a profile knows the shape of its cell's charge well enough to compare a pack's with it.</summary>
    public static bool CanTeach(CellProfile profile) => profile.MeasuredCharges is not null || profile.Doubt is { RestV: <= RoughRestV, LoadShare: <= RoughLoadShare };

    /// <summary>Whether a current is near enough to the curves' own for a charge to have their shape.</summary>
    public bool Suits(double rate) => Math.Abs(Math.Log(rate / Curves.Conditions.ChargeRate)) <= Math.Log(RateFactor);

    public double KelvinOff(double temperatureC) => Math.Max(0, Math.Abs(temperatureC - Curves.Conditions.TemperatureC) - OwnKelvin);

    /// <summary>The cell's resistance at a temperature against that at the curves', by the circuit model.</summary>
    public double ColdFactor(double temperatureC)
    {
        var (own, off) = (Curves.Conditions.TemperatureC, KelvinOff(temperatureC));
        double LogRise(double at) => TablePosition.Within(TemperaturesC, at).Of(_logRises);
        return off == 0 ? 1 : Math.Exp(LogRise(own + Math.CopySign(off, temperatureC - own)) - LogRise(own));
    }

    /// <summary>The standard deviation of a fit's capacity, with the errors that the fit can't see.</summary>
    public double CapacityStdDev(ChargeFit fit, double kelvinOff) => Math.Sqrt(
        Square(FitErrorShare * fit.CapacityStdDev) + Square(LastingError * _roughness) + (Curves.ShowWear ? 0 : Square(UnwornError))
        + Square(Curves.CapacityStdDev + GenericErrorPerKelvin * kelvinOff ?? 0) + Square(BeyondError * Math.Max(0, Curves.Stages[0].Capacity - fit[ChargeVariable.Stage])));
}
