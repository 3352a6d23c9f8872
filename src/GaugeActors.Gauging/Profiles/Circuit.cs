using System.Runtime.CompilerServices;

namespace GaugeActors.Gauging.Profiles;

/// <summary>A <see cref="CellModel"/> at one depth and temperature, after one history of load.</summary>
internal readonly struct Circuit
{
    public const int Ohmic = 0, Transfer = 1, FirstLag = 2;

    private readonly double _surfaceV, _chargeFactor;
    private readonly Resistances _resistances;
    private readonly Lags _lags, _drains;

    public Circuit(CellModel model, double depth, double temperatureC, in Lags lags)
    {
        var values = model.Values.AsSpan();
        AtCan = TablePosition.Within(model.TemperaturesC, temperatureC);
        AtTemperature = TablePosition.Within(model.TemperaturesC, temperatureC + lags.Heat * Math.Exp(AtCan.Of(values[model.HeatingAt..])));
        (_lags, SurfaceDepth) = (lags, depth);
        for (var k = Lags.FirstSlow; k < Lags.Count; k++)
            SurfaceDepth += _drains[k] = -lags[k] * Math.Exp(AtTemperature.Of(values[model.DiffusionAt(k - Lags.FirstSlow)..]));

        AtDepth = TablePosition.Within(model.Depths, SurfaceDepth);
        _surfaceV = model.OpenCircuitV(SurfaceDepth) + Grid(model, model.OcvShiftAt);
        HysteresisV = AtDepth.Of(values[model.HysteresisAt..]);
        _chargeFactor = Math.Exp(AtDepth.Of(values[model.ChargeFactorAt..]));
        TransferScaleV = Math.Exp(values[model.TransferScaleAt]);
        for (var index = 0; index < CellModel.Resistances; index++)
            _resistances[index] = Math.Exp(Grid(model, model.ResistanceAt(index)));
    }

    /// <summary>
    /// The depth at the electrodes' surface, which leads the bulk depth under a sustained
    /// load. The tables are read at this depth.
    /// </summary>
    public double SurfaceDepth { get; }

    public TablePosition AtDepth { get; }

    /// <summary>The core's temperature, which a load warms ahead of the can's.</summary>
    public TablePosition AtTemperature { get; }

    public TablePosition AtCan { get; }

    public double HysteresisV { get; }

    public double TransferScaleV { get; }

    /// <summary>The terminal voltage.</summary>
    /// <param name="rate">The current now.</param>
    /// <param name="branch">The hysteresis.</param>
    /// <param name="resistanceScale">This cell's resistance against the model's.</param>
    public double Voltage(double rate, double branch, double resistanceScale) => SurfaceV(branch) + resistanceScale * PolarisationV(rate);

    public double SurfaceV(double branch) => _surfaceV + branch * HysteresisV;

    /// <summary>One lag's contribution to the difference between surface depth and bulk depth.</summary>
    public double Drain(int lag) => _drains[lag];

    public double PolarisationV(double rate)
    {
        var volts = InstantV(rate);
        for (var k = 0; k < Lags.Count; k++)
            volts += LinearV(FirstLag + k, _lags[k]);
        return volts;
    }

    /// <summary>The part that follows the current at once.</summary>
    public double InstantV(double rate) => LinearV(Ohmic, rate) + TransferScaleV * Math.Asinh(LinearV(Transfer, rate) / TransferScaleV);

    /// <summary>The voltage across one resistance, were it linear.</summary>
    public double LinearV(int index, double rate) => _resistances[index] * rate * (rate > 0 && index != Ohmic ? _chargeFactor : 1);

    private double Grid(CellModel model, int at)
    {
        var (values, row) = (model.Values, model.Depths.Length);
        var colder = at + AtTemperature.Index * row;
        return double.Lerp(AtDepth.Of(values.AsSpan(colder)), AtDepth.Of(values.AsSpan(colder + row)), AtTemperature.Share);
    }

    [InlineArray(CellModel.Resistances)]
    private struct Resistances
    {
        private double _first;
    }
}
