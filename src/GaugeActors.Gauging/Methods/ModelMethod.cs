using GaugeActors.Gauging.Model;
using GaugeActors.Gauging.Profiles;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Methods;

/// <summary>
/// Impedance Track on the host, with a Kalman filter that also corrects under load. Each update filters, learns, then forecasts.
/// </summary>
internal sealed class ModelMethod : IMethod
{
    // After a gap that may have moved this share of the capacity, the depth is found afresh.
    private const double LostAfter = 0.1;

    // Corrections are reported when they add up to this share.
    private const double ReportEvery = 0.01;

    private readonly Cell _cell;
    private readonly GaugeSettings _settings;
    private readonly IReadOnlyList<CellProfile> _profiles;
    private readonly ModelLearning _learning;
    private readonly ChargeLearning _charges;
    private readonly ModelEstimate _estimate;
    private readonly int _basis;

    public ModelMethod(Cell cell, GaugeSettings settings)
    {
        (_cell, _settings) = (cell, settings);
        var profiles = cell.Profiles.Count > 0 ? cell.Profiles : [CellProfile.Shipped(cell.Family == Chemistry.Lfp ? "generic-lfp" : "generic-nmc")!];
        _profiles = [.. profiles.Select(profile => profile.ChargedTo(cell.FullVoltage))];
        (_learning, _estimate) = (new ModelLearning(cell, settings, _profiles), new ModelEstimate(cell, settings, _profiles));
        _charges = new ChargeLearning(cell, settings, _profiles);

        // A hash of our own, because it is stored and .NET's differs from run to run.
        _basis = string.Concat(_profiles.Select(p => FormattableString.Invariant($"{p.Name} {p.QmaxShare:F4} {cell.CapacityAh} ")))
            .Aggregate(17, (hash, letter) => unchecked(31 * hash + letter));
    }

    public GaugeState Update(GaugeState before, GaugeState now, in Sample sample, ref Findings findings)
    {
        var old = before.Model?.Basis == _basis ? before.Model : null;
        var isFull = now.IsFull && (!before.IsFull || sample.ChargerSaysFull);
        var cells = CellVoltages.Of(sample, _cell.Series);
        var cellV = cells?.MedianV() ?? sample.VoltageV / _cell.Series;
        if (old is null && cellV is null && before.Count.RemainingAh is null && !isFull)
            return now;

        var uncounted = sample.UncountedAh / _cell.CapacityAh;
        var starts = old is null || before.Estimate is null || uncounted >= LostAfter;
        var model = old ?? new ModelState { Basis = _basis };
        var observation = Observe(model, starts, before, now, sample, cellV) with { HighestCellV = cells?.HighestV ?? cellV };
        var mixture = starts
            ? ModelStart.InitialMixture(_profiles, _cell, before.Count.Add(sample.NetAh, sample.UncountedAh), observation.Rate, old?.Mixture)
            : model.Mixture.Copy();
        var follows = !starts && ChargeLearning.Follows(model, now.Flow);
        var (modelV, score) = Track(ref mixture, follows ? observation with { CellV = null } : observation, starts ? 0 : uncounted);
        score = follows ? model.Charges!.Fit!.Misfit : score;

        model = model with
        {
            Beliefs = mixture.Numbers,
            Lags = [.. observation.Lags],
            SecondsWatched = observation.SecondsWatched,
            MeanRate = observation.MeanRate,
            Unsteadiness = Unsteadiness(model, observation),
            Relaxation = model.Relaxation.Update(now.Flow, observation.Seconds, observation.CellV),
            Learning = model.Learning.Count(
                mixture.Best[StateVariable.Offset] * observation.Seconds / 3600 - observation.Net,
                observation.Throughput,
                observation.Seconds,
                uncounted > 0 || (starts && old is not null)),
            Verdict = (starts && _profiles.Count > 1 ? model.Verdict with { IsChosen = false } : model.Verdict).Update(mixture, _profiles, observation.Seconds, score, ref findings),
        };
        if (model.Cells is { } known && known.Count != _cell.Series)
            model.Cells = null;
        if (cells is { } volts)
        {
            var isDue = starts || (now.IsFull && !before.IsFull) || (now.IsEmpty && !before.IsEmpty);
            model.Cells = CellComparison.Update(model.Cells, volts, mixture, _profiles[mixture.Best.Profile], _cell, observation, isDue);
        }

        var depthBefore = before.Count.DepthAh / _cell.CapacityAh - sample.NetAh / _cell.CapacityAh;
        if (isFull)
            model = AnchorAtFull(model, depthBefore, sample.ChargerSaysFull, ref findings);
        if (old is not null && now.Flow != Flow.Discharging)
            _charges.KeepCapacityUnlessTaught(old, model, starts);
        model = _learning.Learn(old, model, before, now, observation, isFull, ref findings);
        _charges.Learn(old, model, before, now, sample, observation, starts, ref findings);
        modelV = (follows && cellV is not null ? _charges.ModelV(model) : modelV) + (cells?.MeanV - cellV ?? 0);

        var (depth, margin) = model.Mixture.Depth();
        if (starts)
        {
            findings.Add(
                FindingKind.Estimated,
                $"Estimated a depth of {depth * _cell.CapacityAh:F3} ± {margin * _cell.CapacityAh:F3} Ah from the voltage.",
                before.Estimate is null ? 0 : (depthBefore - depth) * _cell.CapacityAh);
        }
        else if (!isFull)
        {
            model.UnreportedDepth = ReportCorrection(model.UnreportedDepth + (depth - depthBefore), now.Flow, ref findings);
        }

        now.Model = model;
        return _estimate.Make(before, now, observation, (depth, margin), modelV, starts, ref findings);
    }

    public GaugeState SelfDischarge(GaugeState state, double lostAh)
    {
        if (state.Model is not { } model || model.Basis != _basis)
            return state;

        var (mixture, lost, findings) = (model.Mixture.Copy(), lostAh / _cell.CapacityAh, default(Findings));
        for (var index = 0; index < mixture.Count; index++)
        {
            mixture[index][StateVariable.Depth] += lost;
            mixture[index].Variance(StateVariable.Depth) += lost * lost;
        }

        var next = state with { Model = model with { Beliefs = mixture.Numbers, Learning = model.Learning.Count(lost, lost, 0, uncounted: false) } };
        var observation = new Observation { Net = -lost, TemperatureC = state.TemperatureC ?? Assumed.TemperatureC, Lags = Lags.From(model.Lags) };
        return _estimate.Make(state, next, observation, mixture.Depth(),
            state.Estimate?.ModelVoltageV / _cell.Series, starts: false, ref findings);
    }

    public GaugeState SetDepth(GaugeState state, double depthAh, double marginAh)
    {
        if (state.Model is not { } model || model.Basis != _basis)
            return new CountingMethod(_cell, _settings).SetDepth(state, depthAh, marginAh);

        var (mixture, findings) = (model.Mixture.Copy(), default(Findings));
        var fullDepth = MedianDepthAtFull(model).Depth;
        for (var index = 0; index < mixture.Count; index++)
            mixture[index].Set(StateVariable.Depth, fullDepth + depthAh / _cell.CapacityAh, marginAh / _cell.CapacityAh / 2);

        // A charge in hand begins a new record, from this depth.
        var charges = model.Charges is { } known ? known with { IsOpen = false, IsDepthCounted = true } : null;
        var next = state with { Model = model with { Beliefs = mixture.Numbers, Charges = charges } };
        var observation = new Observation { TemperatureC = state.TemperatureC ?? Assumed.TemperatureC, Lags = Lags.From(model.Lags) };
        return _estimate.Make(state, next, observation, mixture.Depth(),
            state.Estimate?.ModelVoltageV / _cell.Series, starts: true, ref findings);
    }

    public GaugeState Away(GaugeState state, TimeSpan away)
    {
        if (state.Model is not { } model || model.Basis != _basis)
            return state;

        var charges = model.Charges ?? ChargeLearning.Initial(model);
        model = model with { Charges = charges with { SecondsAway = charges.SecondsAway + away.TotalSeconds, IsOpen = false, Discharged = 0 } };
        return state with { Model = model, Estimate = state.Estimate is { } last ? last with { FullMarginAh = _estimate.FullMarginAh(model) } : null };
    }

    public double? SecondsToCharge(GaugeState state, double socPercent, double chargeA)
    {
        if (state.Model is not { } model || model.Basis != _basis)
            return new CountingMethod(_cell, _settings).SecondsToCharge(state, socPercent, chargeA);

        var (rate, lackingAh) = (chargeA / _cell.CapacityAh, Math.Max(0, 1 - socPercent / 100) * state.Estimate!.FullAh);
        return model.Charges is { IsFollowed: true }
            ? _charges.SecondsToCharge(model, rate, state.TemperatureC ?? Assumed.TemperatureC, lackingAh / _cell.CapacityAh)
            : _estimate.SecondsToCharge(state, rate, lackingAh);
    }

    public (double Ah, double Wh) Deliverable(GaugeState state, double loadA) =>
        state.Model?.Basis == _basis ? _estimate.Deliverable(state, loadA) : new CountingMethod(_cell, _settings).Deliverable(state, loadA);

    private Observation Observe(ModelState model, bool starts, GaugeState before, GaugeState now, in Sample sample, double? cellV)
    {
        // With no current measured at the first reading, the pack is assumed to rest, with this standard deviation.
        const double UnknownRateStdDev = 0.3;
        var (capacity, seconds) = (_cell.CapacityAh, starts ? 0 : sample.Seconds);
        var net = starts ? 0 : (sample.ChargedAh * _cell.ChargeEfficiency - sample.DischargedAh) / capacity;
        var rate = (sample.CurrentA ?? now.CurrentA ?? 0) / capacity;
        var meanRate = seconds > 0 ? 3600 * net / seconds : rate;
        var lags = (starts ? default : Lags.From(model.Lags)).After(seconds, meanRate);
        if (sample.CurrentA is null && seconds > 0 && Math.Abs(net) * capacity >= 2 * sample.ResolutionAh)
            rate = meanRate;

        return new Observation
        {
            Seconds = seconds,
            Net = net,
            Throughput = starts ? 0 : (sample.ChargedAh + sample.DischargedAh) / capacity,
            Resolution = sample.ResolutionAh / capacity,
            RateDoubt = sample.CurrentDoubtA / capacity,
            Rate = rate,
            RateStdDev = sample.CurrentA is not null ? 0.5 * Math.Abs(rate - meanRate)
                : starts ? UnknownRateStdDev
                : Math.Sqrt(Math.Max(model.Unsteadiness, Math.Pow(meanRate - (before.CurrentA ?? 0) / capacity, 2) / 4)),
            Lags = lags,
            SecondsWatched = starts ? 0 : model.SecondsWatched + seconds,
            MeanRate = starts || seconds == 0 ? rate : double.Lerp(model.MeanRate, meanRate, seconds / (model.SecondsWatched + seconds)),
            CellV = cellV,
            TemperatureC = sample.TemperatureC ?? Assumed.TemperatureC,
        };
    }

    private static double Unsteadiness(ModelState model, in Observation observation)
    {
        const double MemorySeconds = 120;
        if (observation.Seconds <= 0)
            return model.Unsteadiness;
        var change = 3600 * observation.Net / observation.Seconds - model.Lags[0];
        return double.Lerp(change * change, model.Unsteadiness, Math.Exp(-Math.Min(observation.Seconds, MemorySeconds) / MemorySeconds));
    }

    private (double? ModelV, double Score) Track(ref Mixture mixture, in Observation observation, double uncounted)
    {
        var (modelV, score, best) = ((double?)null, 0.0, -1.0);
        for (var index = 0; index < mixture.Count; index++)
        {
            var hypothesis = mixture[index];
            DepthFilter.Predict(hypothesis, _profiles[hypothesis.Profile], observation);
            hypothesis.Variance(StateVariable.Depth) += uncounted * uncounted / 4;
            if (observation.CellV is not { } cellV || (observation.Seconds == 0 && observation.SecondsWatched > 0))
                continue;

            var result = DepthFilter.Correct(hypothesis, _profiles[hypothesis.Profile], observation, cellV);
            if (hypothesis.Weight > best)
                (modelV, score, best) = (result.ModelV, result.SquaredScore, hypothesis.Weight);
        }

        mixture = mixture.Prune();
        return (modelV, score);
    }

    private ModelState AnchorAtFull(ModelState model, double countedDepth, bool byCharger, ref Findings findings)
    {
        var mixture = model.Mixture;
        var (depth, stdDev) = MedianDepthAtFull(model);
        findings.AddFull(byCharger, (countedDepth - depth - model.UnreportedDepth) * _cell.CapacityAh);
        for (var index = 0; index < mixture.Count; index++)
        {
            // The count's error at full updates the sensor's offset and gain, if it is small enough for them to explain.
            var hypothesis = mixture[index];
            hypothesis.Weight *= hypothesis.Observe(StateVariable.Depth, depth, Math.Pow(5 * stdDev, 2));
            hypothesis.Set(StateVariable.Depth, depth, stdDev);
            hypothesis.Branch = 1;
        }

        return model with { Beliefs = mixture.Prune().Numbers, UnreportedDepth = 0 };
    }

    // As a share of design capacity. It is 0 unless another cell is full first.
    private (double Depth, double StdDev) MedianDepthAtFull(ModelState model)
    {
        var (depth, stdDev) = CellDifferences.FullReading(model.Cells, DepthFilter.FullStdDev);
        return (depth * DepthFilter.Qmax(model.Mixture.Best, _profiles[model.Mixture.Best.Profile]), stdDev);
    }

    // Returns what is still to be reported.
    private double ReportCorrection(double unreported, Flow flow, ref Findings findings)
    {
        if (Math.Abs(unreported) < ReportEvery)
            return unreported;

        var (when, which) = (flow == Flow.Resting ? "at rest" : "under load", unreported > 0 ? "less" : "more");
        var ah = unreported * _cell.CapacityAh;
        findings.Add(FindingKind.Corrected, $"The voltage {when} shows {Math.Abs(ah):F3} Ah {which} than was counted.", -ah);
        return 0;
    }
}
