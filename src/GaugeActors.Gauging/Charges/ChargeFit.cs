using System.Runtime.Serialization;
using GaugeActors.Gauging.Profiles;
using static GaugeActors.Gauging.Charges.ChargeVariable;

namespace GaugeActors.Gauging.Charges;

/// <summary>What a charge so far says of its pack, together with the visits before it.</summary>
[DataContract]
internal sealed record ChargeFit
{
    // The taper is followed in this many steps.
    private const int Steps = 32;

    /// <summary>A value for each <see cref="ChargeVariable"/>.</summary>
    [DataMember(Order = 1)]
    public double[] Values { get; init; } = [];

    [DataMember(Order = 2)]
    public double CapacityStdDev { get; init; }

    [DataMember(Order = 3)]
    public double DepthStdDev { get; init; }

    /// <summary>The mean squared error of its points, in standard deviations.</summary>
    [DataMember(Order = 4)]
    public double Misfit { get; init; }

    /// <summary>What the pack delivers at the curves' load, as a share of design capacity.</summary>
    public double Capacity => Span - WearBelief.LossPerResistance * (this[Resistance] + this[VisitResistance]);

    // The charge between the two ends of its curve.
    private double Span => this[Stage] * Math.Exp(this[Size]);

    public double this[ChargeVariable variable] => Values[(int)variable];

    /// <summary>Its resistance, against a new cell's.</summary>
    public double ResistanceRatio(ChargeCurves curves) => curves.At(this[Stage]).ResistanceV * Math.Exp(this[Resistance]) / curves.Newest.ResistanceV;

    /// <summary>The voltage that it gives a point.</summary>
    public double Voltage(ChargeCurves curves, in ChargePoint point)
    {
        var (curve, depth) = (curves.At(this[Stage]), (this[StartDepth] - point.Charged) / Span);
        return curve.Volts(depth) + this[OffsetV] + (point.IsTaper ? 0 : this[TiltV] * point.EffectiveRate * (Math.Clamp(depth, 0, 1) - 0.5))
            + Polarisation(curve, point.IsTaper) * (point.EffectiveRate - this[Unsettled] * point.Unsettled);
    }

    /// <summary>The depth, as a share of design capacity, at which the pack would take a point's current at the full voltage.</summary>
    public double DepthInTaper(ChargeCurves curves, in ChargePoint point, double fullVoltage)
    {
        var curve = curves.At(this[Stage]);
        var volts = fullVoltage - Polarisation(curve, isTaper: true) * point.EffectiveRate;
        return Span * Arithmetic.RisingRoot((curve, volts), static (at, depth) => at.volts - at.curve.Volts(depth), 0, 1, near: (this[StartDepth] - point.Charged) / Span);
    }

    /// <summary>Plays a CC-CV charge forward, until it reaches a depth or its current falls to the taper current.</summary>
    /// <param name="curves">The kind of cell.</param>
    /// <param name="charger">The charge.</param>
    /// <param name="from">The depth now, as a share of design capacity.</param>
    /// <param name="to">The depth to reach.</param>
    public ChargeTime TimeToCharge(ChargeCurves curves, in ChargerSetting charger, double from, double to)
    {
        var (curve, span, lags) = (curves.At(this[Stage]), Span, charger.Lags);
        var (polarisation, constant, taper, rate) = (Polarisation(curve, isTaper: true) * charger.ColdFactor, 0.0, 0.0, charger.Rate);
        for (var step = Steps; step > 0 && from > to; step--)
        {
            // The steps shorten towards full, where the current falls fastest.
            var (upper, lower) = (to + (from - to) * step * step / (Steps * Steps), to + (from - to) * (step - 1) * (step - 1) / (Steps * Steps));
            var (charge, allowed, before) = (3600 * (upper - lower), (charger.FullVoltage - curve.Volts(lower / span)) / polarisation, rate);

            // The lags at the step's end depend on its current, so the current of the step before is tried first.
            var mean = rate;
            for (var round = 0; round < 2; round++)
            {
                var still = lags.After(charge / mean, 0).EffectiveRate(0);
                var following = default(ChargeLags).After(charge / mean, 1).EffectiveRate(0);
                rate = Math.Min(charger.Rate, (allowed - still - following * before / 2) / (ChargeLags.InstantShare + following / 2));
                mean = (before + Math.Max(rate, charger.TaperRate)) / 2;
                if (rate == charger.Rate)
                    break;
            }

            if (rate <= charger.TaperRate)
                return new ChargeTime(constant, taper + charge / mean * Math.Clamp((before - charger.TaperRate) / Math.Max(before - rate, 1e-9), 0, 1));
            (constant, taper) = rate == charger.Rate ? (constant + charge / mean, taper) : (constant, taper + charge / mean);
            lags = lags.After(charge / mean, mean);
        }

        return new ChargeTime(constant, taper);
    }

    private double Polarisation(in ChargeCurves.ChargeCurve curve, bool isTaper) =>
        curve.ResistanceV * Math.Exp(this[Resistance] + this[VisitResistance] + (isTaper ? this[TaperResistance] : 0));
}

/// <summary>A CC-CV charge to play forward.</summary>
/// <param name="Rate">The most current that it gives.</param>
/// <param name="TaperRate">The current at which it ends.</param>
/// <param name="FullVoltage">Its constant voltage.</param>
/// <param name="Lags">The current so far.</param>
/// <param name="ColdFactor">The cell's resistance at its temperature, against that at the curves'.</param>
internal readonly record struct ChargerSetting(double Rate, double TaperRate, double FullVoltage, ChargeLags Lags, double ColdFactor);
