using GaugeActors.Gauging.Model;
using GaugeActors.Gauging.Profiles;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Methods;

/// <summary>Turns the filter's state into an <see cref="Estimate"/>: state of charge, capacity, health and run times.</summary>
internal sealed class ModelEstimate(Cell cell, GaugeSettings settings, IReadOnlyList<CellProfile> profiles)
{
    // Smoothing is for small corrections. The shown state of charge jumps to the estimate during a pack's first
    // minute, and whenever it is this far off.
    private const double SettlingSeconds = 60;
    private const double LargestHiddenError = 0.15;

    // The least margin, as a share of capacity, when no profile fits. In a charge, a pack with more resistance than
    // its profile looks far fuller than it is, so the second keeps it from being handed out before it is full.
    private const double MisfitMargin = 0.15, MisfitChargeMargin = 0.5;

    // On a voltage plateau the filter relies on features of a few millivolts and understates its variance, so the margin is widened.
    private const double FlatMarginFactor = 1.7;

    // The least share of Qmax between full and empty, so that a state of charge always has a denominator.
    private const double LeastRange = 0.01;

    /// <summary>Completes <paramref name="now"/> in place, so it and its model must be this step's own copies.</summary>
    public GaugeState Make(
        GaugeState before, GaugeState now, in Observation observation, (double Depth, double Margin) found,
        double? modelV, bool starts, ref Findings findings)
    {
        var model = now.Model!;
        var best = model.Mixture.Best;
        var profile = profiles[best.Profile];
        var (design, qmax) = (cell.CapacityAh, DepthFilter.Qmax(best, profile));
        var (depthAh, depth) = (Math.Max(0, found.Depth) * design, Math.Max(0, found.Depth) / qmax);
        var isFlat = profile.Model.Steepness(depth, reach: 0.1) < CellModel.FlatSteepness;
        var leastMargin = !model.Verdict.NoneFits ? 0 : now is { Flow: Flow.Charging, IsFull: false } ? MisfitChargeMargin : MisfitMargin;
        var marginAh = Math.Max(found.Margin * (isFlat ? FlatMarginFactor : 1), leastMargin) * design;

        var (outlook, isFollowed) = (model.Outlook, model.Charges is { IsFollowed: true });
        var forecastsCharge = now.Flow == Flow.Charging && !isFollowed;
        if (outlook.IsStale(depth, observation.TemperatureC) || (model.Load.Peaks != before.Model?.Load.Peaks && observation.Seconds >= 10)
            || (forecastsCharge && (observation.Seconds >= 10 || outlook.SecondsToFull is null)))
        {
            var chargeRate = forecastsCharge ? now.CurrentA / design : null;
            var forecast = Forecast(model, depthAh, observation.TemperatureC) with { Warming = model.Warming };
            outlook = outlook.Next(forecast, model.Load, now.Activity.LoadA / design, chargeRate, model.Cells);
        }

        // The pack works between the depth at which its highest cell is full, and that at which its lowest is empty.
        var (fullDepth, emptyDepth, restingDepth, packMarginAh) = (0.0, outlook.EmptyDepth, outlook.RestingEmptyDepth, marginAh);
        if (model.Cells is { } cells)
        {
            (fullDepth, emptyDepth, restingDepth) = (cells.Full().Depth, cells.Empty(emptyDepth, restingDepth).Depth, cells.Empty(restingDepth, restingDepth).Depth);

            // Doubt about either end moves the state of charge most when the pack is near that end.
            var used = Math.Clamp((depth - fullDepth) / Math.Max(emptyDepth - fullDepth, LeastRange), 0, 1);
            var endsMargin = double.Hypot((1 - used) * cells.Margin(0, fullDepth), used * cells.Margin(outlook.RestingEmptyDepth, restingDepth));
            packMarginAh = double.Hypot(marginAh, endsMargin * qmax * design);
            if (cells.Numbers != before.Model?.Cells?.Numbers)
                model.Cells = cells with { WeakCell = WeakCellVerdict.Next(cells, outlook.RestingEmptyDepth, ref findings) };
        }

        var packDepthAh = Math.Max(0, depthAh - fullDepth * qmax * design);
        var fullAh = Math.Max(emptyDepth - fullDepth, LeastRange) * qmax * design;
        var shown = Shown(before, now, observation, Math.Clamp(1 - packDepthAh / fullAh, 0, 1), fullAh, starts, ref findings);
        var learnedQmax = model.Learning.Qmax ?? qmax;
        var capacityAh = learnedQmax * outlook.RestingEmptyDepth * design;
        model.Outlook = outlook;
        now.Count = new() { CapacityAh = capacityAh, RemainingAh = Math.Max(0, capacityAh - depthAh), DepthAh = depthAh, MarginAh = marginAh };
        now.Estimate = new Estimate
        {
            DepthAh = packDepthAh,
            DepthMarginAh = packMarginAh,
            RemainingAh = shown * fullAh,
            RemainingWh = shown * fullAh * outlook.MeanCellV * cell.Series,
            FullAh = fullAh,
            FullMarginAh = FullMarginAh(model),
            CapacityAh = model.Cells is null ? capacityAh : learnedQmax * Math.Max(restingDepth - fullDepth, LeastRange) * design,
            CapacityHealthPercent = 100 * learnedQmax / profile.QmaxShare * (1 - LostShare(model.Cells)),
            ResistanceHealthPercent = 100 / model.Resistance.Mean,
            SecondsToFull = now.Flow == Flow.Charging ? now.IsFull ? 0 : isFollowed ? model.Charges!.SecondsToFull : outlook.SecondsToFull : null,
            SecondsToEmpty = now.Flow == Flow.Discharging ? 3600 * shown * fullAh / (now.Activity.LoadA > 0 ? now.Activity.LoadA : -now.CurrentA) : null,
            ModelVoltageV = modelV * cell.Series ?? (observation.Seconds == 0 ? before.Estimate?.ModelVoltageV : null),
            SensorOffsetA = best[StateVariable.Offset] * design,
            Profile = model.Verdict is { IsChosen: true, NoneFits: false } ? profile.Name : null,
            WeakCell = model.Cells?.WeakCell,
        };
        return now;
    }

    public double FullMarginAh(ModelState model)
    {
        var (margin, resting) = (ModelMargin.Of(model, settings.ChargeTuning), model.Outlook.RestingEmptyDepth);
        var ends = model.Cells is { } cells ? double.Hypot(cells.Margin(0, cells.Full().Depth), cells.Margin(resting, cells.Empty(resting, resting).Depth)) : 0;
        return double.Hypot(margin, ends) * cell.CapacityAh;
    }

    /// <summary>The time until a charge leaves the pack lacking only so much, by the circuit model.</summary>
    public double SecondsToCharge(GaugeState state, double rate, double lackingAh)
    {
        var model = state.Model!;
        var median = Forecast(model, state.Count.DepthAh, state.TemperatureC ?? Assumed.TemperatureC);
        var forecast = model.Cells?.ForFullest(median) ?? median;
        return forecast.SecondsToCharge(rate, Math.Min(forecast.Depth, lackingAh / cell.CapacityAh / forecast.Qmax));
    }

    public (double Ah, double Wh) Deliverable(GaugeState state, double loadA)
    {
        var model = state.Model!;
        var depthAh = model.Cells is null ? state.Estimate!.DepthAh : state.Count.DepthAh;
        var (forecast, rate) = (Forecast(model, depthAh, state.TemperatureC ?? Assumed.TemperatureC), loadA / cell.CapacityAh);
        var medianEmptyDepth = forecast.EmptyDepth(rate);
        var emptyDepth = Math.Max(forecast.Depth, model.Cells?.Empty(medianEmptyDepth, model.Outlook.RestingEmptyDepth).Depth ?? medianEmptyDepth);
        var ah = (emptyDepth - forecast.Depth) * forecast.Qmax * cell.CapacityAh;
        return (ah, ah * forecast.MeanVoltage(rate, emptyDepth) * cell.Series);
    }

    // Imbalance can be undone, so only lost capacity counts against health.
    private static double LostShare(CellDifferences? cells) =>
        cells?.WeakCell is { Cause: WeakCellCause.LostCapacity } weak ? cells[weak.Number - 1].LostShare : 0;

    private Forecast Forecast(ModelState model, double depthAh, double temperatureC)
    {
        var best = model.Mixture.Best;
        var qmax = DepthFilter.Qmax(best, profiles[best.Profile]);
        return new Forecast(
            profiles[best.Profile].Model, cell, depthAh / cell.CapacityAh / qmax, qmax, temperatureC,
            Math.Exp(best[StateVariable.LogResistance]), model.Resistance);
    }

    private double Shown(
        GaugeState before, GaugeState now, in Observation observation, double share, double fullAh, bool starts, ref Findings findings)
    {
        if (now.IsEmpty)
            return 0;
        if (starts || (now.IsFull && !before.IsFull) || before.Estimate is not { } last)
            return share;

        var shown = ShownCharge.Next(last.SocPercent / 100, share,
            observation.Net * cell.CapacityAh / fullAh, observation.Seconds, now.Flow);
        var isSettling = observation.SecondsWatched <= SettlingSeconds && Math.Abs(share - shown) > 0.03;
        if (!isSettling && (Math.Abs(share - shown) < LargestHiddenError || (now.Flow == Flow.Discharging && share > shown)))
            return shown;

        findings.Add(FindingKind.OutlookChanged, $"The charge shown goes from {100 * shown:F0} to {100 * share:F0} %, to meet the estimate at this load and temperature.");
        return share;
    }
}
