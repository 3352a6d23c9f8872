using GaugeActors.Gauging.Charges;
using GaugeActors.Gauging.Model;
using GaugeActors.Gauging.Profiles;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Methods;

/// <summary>
/// Gauges a pack whose discharge was not watched, from its charge alone. It records the charge, fits it to the profile's curves as it
/// grows, and gives the depth filter the depth, capacity and resistance that it finds.
/// </summary>
/// <remarks>It is given this step's own copy of the state and its mixture, and changes them in place.</remarks>
internal sealed class ChargeLearning(Cell cell, GaugeSettings settings, IReadOnlyList<CellProfile> profiles)
{
    // A record is fitted once it is this long, so that a pulse of regenerative braking is not taken for a charge.
    private const double LeastSeconds = 110, LeastCharged = 0.004;

    // An unknown pack's capacity is taken from its record once this much has gone in. A finding tells of it each time the second has.
    private const double TeachingCharge = 0.1, ReportEvery = 0.25;

    // This much discharge ends a record. After the second, the depth filter knows more than a charge can tell, and after the third it has measured the capacity.
    private const double EndingDischarge = 0.005, WatchedDischarge = 0.2, MeasuringDischarge = 0.5;

    // A longer sample is a gap, whose discharge was counted but not watched. A longer rest ends a record, as self-discharge is not counted in it.
    private const double LongestSampleSeconds = 900, LongestRestSeconds = 86_400;

    // What earlier visits taught is dropped if a pack never seen would explain a charge a hundred times better.
    private const double ForgettingCost = 9.2;

    // Samples within the same stretch of this length share a forecast.
    private const double ForecastSeconds = 10;

    // A taper may go on for this much after the pack counts as full.
    private const double MostPastFull = 0.03;

    private const double WornShare = 0.93, NearFullV = 0.02;

    // Up to this many points, each fit searches afresh.
    private const int SearchedPoints = 5;

    // The filter keeps a capacity from charges until it sees a discharge: a resting voltage says less of a worn cell than it would think.
    private const double HeldStdDev = 1e-4, ResistanceStdDev = 0.15;

    // The least standard deviation of a depth from the curves, and of a counted depth or measured capacity that they are given.
    private const double LeastStdDev = 0.006;

    private readonly Lazy<ChargeKind>[] _kinds = [.. profiles.Select(profile => new Lazy<ChargeKind>(() => new ChargeKind(profile, cell, settings.ChargeTuning)))];

    /// <summary>For a model stored by release 1.0, whose Qmax is trusted only if it saw a discharge.</summary>
    public static ChargeState Initial(ModelState model) => new() { IsMeasured = model is { Learning.Qmax: not null, Resistance.Mean: not null } };

    /// <summary>The fit stands in for the depth filter's correction at this sample.</summary>
    public static bool Follows(ModelState model, Flow flow) =>
        model.Charges is { IsFollowed: true } && (flow == Flow.Charging || (flow == Flow.Resting && !model.Relaxation.IsRelaxed));

    /// <summary>The voltage that the fit gives the latest sample; null if a gap has just begun a new record, which has no fit yet.</summary>
    public double? ModelV(ModelState model) => model.Charges!.Fit?.Voltage(Kind(model).Curves, model.Charges.Record!.Latest);

    /// <summary>
    /// Undoes what the depth filter made of the capacity at this sample, for a pack seen only in charges that its profile can't judge.
    /// The error in such a profile's curve is the same at every visit, so the filter would move the capacity further each time.
    /// </summary>
    public void KeepCapacityUnlessTaught(ModelState old, ModelState model, bool starts)
    {
        if (!starts && model.Charges?.Discharged > 0)
            return;
        var known = old.Mixture.Best;
        for (var index = 0; index < model.Mixture.Count; index++)
        {
            var hypothesis = model.Mixture[index];
            if (hypothesis.Profile == known.Profile && !ChargeKind.CanTeach(profiles[known.Profile]))
                hypothesis.Set(StateVariable.LogCapacity, known[StateVariable.LogCapacity], known.StdDev(StateVariable.LogCapacity));
        }
    }

    public void Learn(
        ModelState? old, ModelState model, GaugeState before, GaugeState now, in Sample sample, in Observation observation, bool starts, ref Findings findings)
    {
        var charges = model.Charges ?? (old is null ? new ChargeState { IsMeasured = ShowsWear(before.Count.CapacityAh, model) } : Initial(model));
        if (starts)
            charges = charges with { IsOpen = false, Discharged = 0, IsDepthCounted = false, ArrivedAtRest = sample.ChargerIsOff };
        if (charges.IsDepthCounted != (now.IsFull || (charges.IsDepthCounted && sample.UncountedAh == 0)))
            charges = charges with { IsDepthCounted = !charges.IsDepthCounted };
        if (charges.IsOpen && (sample.UncountedAh > 0 || model.Relaxation.RestSeconds > LongestRestSeconds || HasEnded(charges, before.IsFull)))
            charges = charges with { IsOpen = false };

        if (now.Flow == Flow.Discharging)
            charges = Discharge(charges, model, observation);
        else if (!charges.IsOpen && now.Flow == Flow.Charging && !now.IsFull && CanBegin(charges, model, observation))
            charges = Begin(charges, old, model, before, sample, observation, starts);

        // At rest, only the sensor's offset would be added.
        var isRelaxed = old?.Relaxation.IsRelaxed == true && now.Flow == Flow.Resting;
        if (charges.IsOpen && !isRelaxed && (observation.Seconds > 0 || charges.Record!.LatestNumbers.Length == 0))
        {
            var endsPhase = (now.IsFull && !before.IsFull) || model.Relaxation.IsRelaxed;
            charges = Add(charges, model, now, sample, observation, endsPhase, ref findings);
            if (now.IsFull && !before.IsFull)
                charges = charges with { FullAt = charges.Record!.Charged };
        }

        model.Charges = charges;
    }

    /// <summary>The time until a followed pack lacks only so much, as a share of design capacity, on a charger that gives at most this rate.</summary>
    public double SecondsToCharge(ModelState model, double rate, double temperatureC, double toDepth) =>
        model.Charges!.Taper.Seconds(TimeToCharge(model, model.Charges, rate, temperatureC, toDepth), model.Charges.Record!.Latest.IsTaper);

    private ChargeTime TimeToCharge(ModelState model, ChargeState charges, double rate, double temperatureC, double toDepth)
    {
        var (kind, fit, record) = (Kind(model), charges.Fit!, charges.Record!);
        var fullDepth = model.Cells?.Full().Depth * DepthFilter.Qmax(model.Mixture.Best, profiles[model.Mixture.Best.Profile]) ?? 0;
        var charger = new ChargerSetting(rate, Math.Min(cell.TaperCurrentA / cell.CapacityAh, 0.9 * rate), cell.FullVoltage, record.Lags, kind.ColdFactor(temperatureC));

        // Late in the taper a few milliamp-hours take minutes, and the current tells how many better than the count does.
        var isLate = record.Latest is { IsTaper: true } point && point.Rate >= charger.TaperRate && point.Rate < record.MainRate / 2;
        var depth = isLate ? fit.DepthInTaper(kind.Curves, record.Latest, cell.FullVoltage) : fit[ChargeVariable.StartDepth] - record.Charged - fullDepth;
        return fit.TimeToCharge(kind.Curves, charger, depth, toDepth);
    }

    private static bool HasEnded(ChargeState charges, bool isFull) => charges.Record!.IsFloating || (isFull && charges.Record.Charged - charges.FullAt > MostPastFull);

    // Late in a taper, too little is left of a charge to learn from.
    private bool CanBegin(ChargeState charges, ModelState model, in Observation observation) =>
        charges.Discharged < WatchedDischarge
        && model.Verdict.IsChosen && ChargeKind.CanTeach(profiles[model.Mixture.Best.Profile]) && Kind(model).Suits(observation.Rate)
        && (observation.CellV < cell.FullVoltage - NearFullV || observation.Rate > Kind(model).Curves.Conditions.ChargeRate / 2);

    // A capacity from the pack's memory or another profile may be only a guess that the pack is new.
    private bool ShowsWear(double capacityAh, ModelState model) =>
        capacityAh != cell.CapacityAh && capacityAh < WornShare * profiles[model.Mixture.Best.Profile].QmaxShare * cell.CapacityAh;

    private ChargeKind Kind(ModelState model) => _kinds[model.Mixture.Best.Profile].Value;

    private static ChargeState Discharge(ChargeState charges, ModelState model, in Observation observation)
    {
        if (charges is { Discharged: >= 1, IsOpen: false })
            return charges;

        var discharged = charges.Discharged + (observation.Seconds <= LongestSampleSeconds ? Math.Max(0, -observation.Net) : 0);
        var ends = charges.Fit is null || discharged >= EndingDischarge || observation.Seconds > LongestSampleSeconds;
        var releases = discharged >= EndingDischarge;
        if (releases && charges.CapacityStdDev is { } stdDev)
            WidenCapacity(model.Mixture, stdDev * stdDev);

        return charges with
        {
            Discharged = discharged,
            IsOpen = charges.IsOpen && !ends,
            CapacityStdDev = releases ? null : charges.CapacityStdDev,
            IsMeasured = charges.IsMeasured || discharged >= MeasuringDischarge,
            SecondsAway = discharged >= MeasuringDischarge ? 0 : charges.SecondsAway,
        };
    }

    private static void WidenCapacity(Mixture mixture, double variance)
    {
        for (var index = 0; index < mixture.Count; index++)
            mixture[index].Variance(StateVariable.LogCapacity) += variance;
    }

    private ChargeState Begin(ChargeState charges, ModelState? old, ModelState model, GaugeState before, in Sample sample, in Observation observation, bool starts)
    {
        var kind = Kind(model);
        var best = model.Mixture.Best;
        if (charges.Profile != best.Profile)
            charges = charges with { Profile = best.Profile, Prior = null, Fit = null, CapacityStdDev = null };

        var belief = (charges is { Fit: not null, Record: { } last, Prior: { } prior } ? Search(kind, last, prior)?.Solution.Belief : null) ?? charges.Prior ?? kind.Unknown;
        if (charges.IsMeasured)
        {
            var qmax = DepthFilter.Qmax(best, profiles[best.Profile]);
            belief = belief.WithCapacity(qmax * EmptyDepth(kind, model, qmax), double.Hypot(qmax * best.StdDev(StateVariable.LogCapacity), LeastStdDev));
        }

        // The time away is now part of the prior, and must stay part of the margin until the charge has taught something.
        var wearVariance = WearBelief.WearVariance(charges.SecondsAway, settings.ChargeTuning);
        if (charges.CapacityStdDev is null)
            WidenCapacity(model.Mixture, wearVariance);

        // A pack in series is followed by its median cell, which is taken to have moved as the pack did.
        var rested = !starts && before.Flow == Flow.Resting && (before.CurrentA is not null || charges.ArrivedAtRest);
        var lags = Lags.From(old?.Lags);
        var record = ChargeRecord.Begin(observation.Rate, rested ? before.VoltageV / cell.Series + observation.CellV - sample.VoltageV / cell.Series : null, new ChargeLags(lags[Lags.Minute], lags[Lags.Minute + 1]));
        return charges with
        {
            Prior = belief.After(charges.SecondsAway, kind.Curves, settings.ChargeTuning),
            Record = !charges.IsDepthCounted ? record : record with
            {
                StartDepth = best[StateVariable.Depth] + (record.BeganUnseen ? 0 : observation.Net),
                StartStdDev = double.Hypot(best.StdDev(StateVariable.Depth), LeastStdDev),
            },
            CapacityStdDev = charges.CapacityStdDev is { } stdDev ? Math.Sqrt(stdDev * stdDev + wearVariance) : null,
            IsOpen = true,
            Fit = null,
            SecondsAway = 0,
            IsMeasured = false,
            ReportedAt = 0,
            FullAt = 0,
            SecondsToFull = null,
            Taper = charges.Taper with { ForecastSeconds = 0 },
        };
    }

    private ChargeState Add(ChargeState charges, ModelState model, GaugeState now, in Sample sample, in Observation observation, bool endsPhase, ref Findings findings)
    {
        var (kind, temperatureC) = (Kind(model), observation.TemperatureC);
        var record = charges.Record!.Add(new ChargeSample(
            observation.Seconds, observation.Net, observation.Rate, sample.CurrentA is null ? observation.RateStdDev : 0, observation.CellV,
            cell.FullVoltage - observation.HighestCellV ?? 1, kind.ColdFactor(temperatureC), kind.KelvinOff(temperatureC), endsPhase));

        var isLongEnough = record.Seconds >= LeastSeconds && record.Charged >= LeastCharged && record.Points.Length > 0;
        var isDue = isLongEnough && (charges.Fit is null || record.Numbers != charges.Record.Numbers);
        charges = charges with { Record = record };
        if (isDue)
            charges = Refit(charges, model, kind, now.IsFull, endsPhase, ref findings);
        if (charges.Fit is null)
            return charges;

        // Two readings across a charge would give a Qmax as if the cell had shrunk without changing its shape.
        if (!now.IsFull)
            model.Learning = new QmaxLearning { Qmax = model.Learning.Qmax };

        if (now.Flow != Flow.Charging)
            return charges with { SecondsToFull = null };
        if (!isDue && (int)(record.Seconds / ForecastSeconds) == (int)((record.Seconds - observation.Seconds) / ForecastSeconds) && charges.SecondsToFull is { } known)
            return charges with { SecondsToFull = Math.Max(0, known - observation.Seconds) };

        var (rate, isInTaper) = (observation.Rate > 0 ? observation.Rate : record.MainRate, record.Latest.IsTaper);
        var forecast = TimeToCharge(model, charges, rate, temperatureC, 0);
        return charges with
        {
            SecondsToFull = charges.Taper.Seconds(forecast, isInTaper),
            Taper = !isInTaper ? charges.Taper.Expect(record.Seconds, forecast)
                : rate * cell.CapacityAh <= cell.TaperCurrentA ? charges.Taper.End(record.Seconds)
                : charges.Taper,
        };
    }

    private ChargeState Refit(ChargeState charges, ModelState model, ChargeKind kind, bool isFull, bool endsPhase, ref Findings findings)
    {
        var (record, prior) = (charges.Record!, charges.Prior!);
        var reports = record.Charged - charges.ReportedAt >= (endsPhase ? TeachingCharge / 10 : ReportEvery) && record.Charged >= TeachingCharge;
        var found = reports ? Search(kind, record, prior)
            : kind.Solver.Solve(record, prior, record.Points.Length > SearchedPoints ? charges.Fit : null) is { } refined ? (refined, prior)
            : null;
        if (found is not var ((fit, _, _), usedPrior))
            return charges;

        // A known pack's fit starts from what is known, so it is no worse than that however short the charge.
        var teaches = record.Charged >= TeachingCharge || charges.CapacityStdDev is not null;
        var best = model.Mixture.Best;
        model.Beliefs = [.. best.Numbers];
        best = model.Mixture[0];
        (best.Weight, best.Branch) = (1, 1);
        if (teaches)
            Teach(model, kind, fit);

        // Until the capacity is taken up, only the fit's state of charge is.
        var qmax = DepthFilter.Qmax(best, profiles[best.Profile]);
        var scale = teaches ? 1 : qmax * EmptyDepth(kind, model, qmax) / fit.Capacity;
        if (!isFull)
            best.Set(StateVariable.Depth, scale * Math.Max(0, fit[ChargeVariable.StartDepth] - record.Charged), double.Hypot(fit.DepthStdDev, LeastStdDev));

        var stdDev = kind.CapacityStdDev(fit, record.KelvinOff);
        if (reports)
        {
            findings.Add(
                FindingKind.CapacityLearned,
                $"A charge of {record.Charged * cell.CapacityAh:F3} Ah shows a capacity of {fit.Capacity * cell.CapacityAh:F3} ± {ModelMargin.Deviations * stdDev * cell.CapacityAh:F3} Ah at {kind.Curves.Conditions.LoadRate * cell.CapacityAh:G3} A, and {fit.ResistanceRatio(kind.Curves):F2} times a new pack's resistance.");
        }

        return charges with { Fit = fit, Prior = usedPrior, CapacityStdDev = teaches ? stdDev : null, ReportedAt = reports ? record.Charged : charges.ReportedAt };
    }

    // Also asks whether the pack is the one that was learned: its cells may have been changed, or an early fit may have been wrong.
    private static (ChargeSolution Solution, WearBelief Prior)? Search(ChargeKind kind, ChargeRecord record, WearBelief prior)
    {
        var (known, fresh) = (kind.Solver.Solve(record, prior, null), kind.Solver.Solve(record, kind.Unknown, null));
        return fresh is { } better && !(better.Cost + ForgettingCost >= known?.Cost) ? (better, kind.Unknown)
            : known is { } solution ? (solution, prior)
            : null;
    }

    // The circuit model is given the Qmax at which it delivers the fit's capacity at the curves' load. It then gives other loads and temperatures.
    private void Teach(ModelState model, ChargeKind kind, ChargeFit fit)
    {
        var best = model.Mixture[0];
        var ratio = Math.Clamp(fit.ResistanceRatio(kind.Curves), 0.2, 8);
        best.Set(StateVariable.LogResistance, Math.Log(ratio), ResistanceStdDev);
        model.Resistance = model.Resistance with { Mean = ratio };
        var qmax = DepthFilter.Qmax(best, profiles[best.Profile]);
        for (var round = 0; round < 2; round++)
            qmax = Math.Clamp(fit.Capacity / EmptyDepth(kind, model, qmax), 0.25, 1.6);
        best.Set(StateVariable.LogCapacity, Math.Log(qmax / profiles[best.Profile].QmaxShare), HeldStdDev);
        (model.Learning, model.Outlook) = (model.Learning with { Qmax = qmax }, model.Outlook with { Depth = -1 });
    }

    private double EmptyDepth(ChargeKind kind, ModelState model, double qmax)
    {
        var best = model.Mixture.Best;
        var conditions = kind.Curves.Conditions;
        var forecast = new Forecast(profiles[best.Profile].Model, cell, 0, qmax, conditions.TemperatureC, Math.Exp(best[StateVariable.LogResistance]), default);
        return Math.Max(0.5, (forecast with { Near = model.Outlook.EmptyDepth > 0 ? model.Outlook.EmptyDepth : null }).EmptyDepth(conditions.LoadRate));
    }
}
