using GaugeActors.Gauging.Counting;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Methods;

/// <summary>The bq2019 flowchart: count charge, anchor it at full and empty, and learn the capacity between them.</summary>
internal sealed class CountingMethod(Cell cell, GaugeSettings settings) : IMethod
{
    // Margins, as shares of capacity.
    private const double AnchoredMargin = 0.01;
    private const double UnderLoadMargin = 0.4;

    // The share of the cells' spread that may be wrong, because the curve is generic and the cause is not known.
    private const double SpreadMargin = 0.5;

    // Likewise for the charge that load and cold put out of reach, which is a rule of thumb.
    private const double UnreachableMargin = 0.5;

    // Widens the margin when charging starts right after the first voltage reading, since the cell may not have relaxed.
    private const double UnrelaxedFactor = 1.5;
    private const double CompensationFromC = 20;
    private const double LeastReachableShare = 0.2;

    public GaugeState Update(GaugeState before, GaugeState now, in Sample sample, ref Findings findings) =>
        Estimated(now with { Count = Count(before, now, sample, ref findings), Model = null });

    public GaugeState SelfDischarge(GaugeState state, double lostAh) => Estimated(state with
    {
        Count = state.Count.Add(-lostAh, addedMarginAh: lostAh) with { Learning = state.Count.Learning.SelfDischarge(lostAh, cell, settings) },
    });

    public GaugeState SetDepth(GaugeState state, double depthAh, double marginAh) =>
        Estimated(state with { Count = state.Count.WithLevel(state.Count.CapacityAh - depthAh, marginAh) with { Learning = default } });

    public GaugeState Away(GaugeState state, TimeSpan away) =>
        Estimated(state with { Count = state.Count with { CapacityMarginAh = CapacityMargin.AfterAbsence(CapacityMarginAh(state.Count), away, cell.CapacityAh) } });

    public double? SecondsToCharge(GaugeState state, double socPercent, double chargeA) =>
        Taper.Seconds(cell, state.Estimate!.FullAh - state.Estimate.RemainingAh, (1 - socPercent / 100) * state.Estimate.FullAh, chargeA, state.VoltageV);

    // With no model of the load's voltage drop, the energy is taken at the resting voltage half-way to empty.
    public (double Ah, double Wh) Deliverable(GaugeState state, double loadA)
    {
        var ah = RemainingAh(state, loadA);
        return (ah, ah * cell.Series * RestingCurve.Voltage(cell, ((state.Count.RemainingAh ?? 0) - ah / 2) / state.Count.CapacityAh));
    }

    private CountState Count(GaugeState before, GaugeState now, in Sample sample, ref Findings findings)
    {
        var netAh = sample.ChargedAh * cell.ChargeEfficiency - sample.DischargedAh;
        var addedMarginAh = (sample.ChargedAh + sample.DischargedAh) * settings.SensorErrorPercent / 100 + sample.UncountedAh
            + (now.Flow == Flow.Resting ? 0 : sample.CurrentDoubtA * sample.Elapsed.TotalHours);
        var count = before.Count.Add(netAh, addedMarginAh) with { Learning = before.Count.Learning.Update(sample, netAh, now.Flow, cell, settings) };

        if (sample.DischargedAh > 0)
            count = count with { CapacityMarginAh = CapacityMargin.AfterCycles(CapacityMarginAh(count), sample.DischargedAh / cell.CapacityAh, cell.CapacityAh) };
        if (count.RestAssumed && now.CurrentA is not null)
        {
            var marginAh = count.ChargerWasOff && now.Flow == Flow.Charging ? UnrelaxedFactor * count.MarginAh : MarginAtFlow(count.MarginAh, now.Flow);
            count = count with { RestAssumed = false, ChargerWasOff = false, MarginAh = marginAh };
        }

        var cells = CellVoltages.Of(sample, cell.Series);
        if (cells is { } volts)
        {
            var isResting = now.Flow == Flow.Resting && (now.CurrentA is not null || sample.ChargerIsOff);
            var spread = (count.Cells ?? new()).Update(volts, cell, sample.Seconds, isResting, before.Estimate is null, count.CapacityAh != cell.CapacityAh, ref findings);
            count = count with { Cells = spread };
        }

        if ((before.Estimate is null || sample.UncountedAh > 0) && (cells?.HighestV * cell.Series ?? sample.VoltageV) is { } voltage)
            count = GuessFromVoltage(count, voltage, now, ref findings) with { ChargerWasOff = sample.ChargerIsOff };

        if (now.IsFull && (!before.IsFull || sample.ChargerSaysFull))
            return AnchorAtFull(count, sample.ChargerSaysFull, ref findings);
        return now.IsEmpty && !before.IsEmpty ? AnchorAtEmpty(count, now, ref findings) : count;
    }

    private GaugeState Estimated(GaugeState state) => state with { Estimate = Estimate(state) };

    private Estimate? Estimate(GaugeState state)
    {
        if (state.Count.RemainingAh is not { } uncompensated)
            return null;

        var count = state.Count;
        var fullAh = count.CapacityAh * ReachableShare(state, ExpectedLoadA(state));
        var remainingAh = RemainingAh(state, ExpectedLoadA(state));
        var amps = Math.Abs(state.CurrentA ?? 0);
        var (levelMarginAh, capacityMarginAh) = (count.MarginAh + SpreadMargin * (count.Cells?.Share ?? 0) * count.CapacityAh, CapacityMarginAh(count));
        var unreachableMarginAh = UnreachableMargin * (count.CapacityAh - fullAh);

        // Doubt about where the pack will be empty counts for nothing at full, and for all of it near empty.
        var emptyMarginAh = double.Hypot(
            CapacityMargin.OfStateOfCharge(count, capacityMarginAh, cell.CapacityAh) * count.CapacityAh,
            state.IsEmpty ? 0 : (1 - remainingAh / fullAh) * unreachableMarginAh);
        return new Estimate
        {
            DepthAh = count.DepthAh,
            DepthMarginAh = double.Hypot(levelMarginAh, capacityMarginAh * count.InferredDepthAh / count.CapacityAh),
            SocMarginAh = double.Hypot(levelMarginAh, emptyMarginAh),
            RemainingAh = remainingAh,
            FullAh = fullAh,
            FullMarginAh = double.Hypot(capacityMarginAh, unreachableMarginAh),
            CapacityAh = count.CapacityAh,
            CapacityHealthPercent = 100 * count.CapacityAh / cell.CapacityAh,
            SecondsToFull = state.Flow != Flow.Charging ? null : state.IsFull ? 0 : Taper.Seconds(cell, count.CapacityAh - uncompensated, 0, amps, state.VoltageV),
            SecondsToEmpty = state.Flow == Flow.Discharging ? 3600 * (cell.LoadA is null ? remainingAh : RemainingAh(state, amps)) / amps : null,
            WeakCell = count.Cells?.WeakCell,
        };
    }

    // The capacity lost to load, cold and the lowest cell is taken off the empty end.
    private double RemainingAh(GaugeState state, double loadA) => state.IsEmpty
        ? 0
        : Math.Max(0, (state.Count.RemainingAh ?? 0) - state.Count.CapacityAh * (1 - ReachableShare(state, loadA)));

    // The voltage replaces the count if the count's margin is clearly wider, or if they differ by more than any load explains.
    private CountState GuessFromVoltage(CountState count, double voltage, GaugeState now, ref Findings findings)
    {
        var (share, margin) = RestingCurve.Read(cell, voltage / cell.Series);
        var marginAh = MarginAtFlow(margin * count.CapacityAh, now.Flow);
        var remainingAh = share * count.CapacityAh;
        if (count.MarginAh <= marginAh + CountState.SavedMargin * count.CapacityAh
            && Math.Abs(remainingAh - count.RemainingAh ?? double.MaxValue) <= marginAh + UnderLoadMargin * count.CapacityAh)
        {
            return count;
        }

        findings.Add(
            FindingKind.Estimated,
            $"Estimated {100 * share:F0} % from {voltage:F3} V and a generic curve.",
            remainingAh - count.RemainingAh ?? 0);
        return count.WithLevel(remainingAh, marginAh) with { RestAssumed = now.CurrentA is null };
    }

    private CountState AnchorAtFull(CountState count, bool byCharger, ref Findings findings)
    {
        findings.AddFull(byCharger, count.CapacityAh - count.RemainingAh ?? 0);
        return count.WithLevel(count.CapacityAh, cell.CapacityAh * AnchoredMargin) with { Learning = Learning.FromFull };
    }

    private CountState AnchorAtEmpty(CountState count, GaugeState now, ref Findings findings)
    {
        var (reachable, overshootAh) = (ReachableShare(now, ExpectedLoadA(now)), now.Empty.OvershootAh);
        var correctionAh = Math.Max(0, count.CapacityAh * (1 - reachable) - overshootAh) - count.RemainingAh ?? 0;
        findings.AddEmpty(cell, correctionAh);

        var (capacityAh, marginAh) = count.Learning.Conclude(count.CapacityAh, overshootAh, reachable, cell, settings, ref findings);
        var anchored = (count with { CapacityAh = capacityAh, CapacityMarginAh = marginAh ?? count.CapacityMarginAh, Learning = default })
            .WithLevel(Math.Max(0, capacityAh * (1 - reachable) - overshootAh), cell.PercentAh(settings.LearningStepPercent));
        var countIsSurer = count.RemainingAh is not null && count.MarginAh < anchored.MarginAh;
        return countIsSurer ? anchored with { DepthAh = count.DepthAh, InferredDepthAh = count.InferredDepthAh, MarginAh = count.MarginAh } : anchored;
    }

    private double MarginAtFlow(double marginAh, Flow flow) =>
        flow == Flow.Resting ? marginAh : Math.Max(marginAh, UnderLoadMargin * cell.CapacityAh);

    private double CapacityMarginAh(CountState count) => count.CapacityMarginAh ?? CapacityMargin.OfUnmeasured(count.CapacityAh, cell.CapacityAh);

    private double ExpectedLoadA(GaugeState state) => cell.LoadA ?? state.Activity.LoadA ?? Assumed.LoadRate * cell.CapacityAh;

    private double ReachableShare(GaugeState state, double loadA)
    {
        var coldLoss = cell.ColdLossPercent * Math.Max(0, CompensationFromC - (state.TemperatureC ?? CompensationFromC)) / 10;
        var loadLoss = cell.LoadLossPercent * loadA / cell.CapacityAh;
        return Math.Max(LeastReachableShare, 1 - (coldLoss + loadLoss) / 100 - (state.Count.Cells?.Share ?? 0));
    }
}
