using System.ComponentModel.DataAnnotations;
using GaugeActors.Gauging.Counting;
using GaugeActors.Gauging.Methods;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging;

/// <summary>
/// A fuel gauge for one kind of pack. It holds no state: each task maps a <see cref="GaugeState"/> to the next,
/// so one gauge can serve any number of packs.
/// </summary>
public sealed partial class Gauge
{
    private readonly IMethod _method;

    /// <summary>Makes a gauge.</summary>
    /// <exception cref="ValidationException">A value is out of range.</exception>
    public Gauge(Cell cell, GaugeSettings? settings = null)
    {
        (Cell, Settings) = (cell.Checked(), settings ?? new GaugeSettings());
        Validator.ValidateObject(Settings, new ValidationContext(Settings), validateAllProperties: true);
        _method = cell.UsesModel ? new ModelMethod(Cell, Settings) : new CountingMethod(Cell, Settings);
    }

    /// <summary>What the pack is made of.</summary>
    public Cell Cell { get; }

    /// <summary>The thresholds in use.</summary>
    public GaugeSettings Settings { get; }

    private double CycleAh => Cell.PercentAh(Settings.CyclePercent);

    /// <summary>Makes a pack's first state, from its saved variables or else from its voltage.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A number is not finite, or a charge or time is negative.</exception>
    public GaugeStep Initialise(in Sample first, SavedVariables? saved = null)
    {
        saved?.Check();
        var findings = default(Findings);
        var state = new GaugeState { Count = CountState.From(saved, Cell, ref findings), Wear = Wear.From(saved) };
        return Update(state, first, findings);
    }

    /// <summary>Takes in a sample: charge, current, full, empty, learning and cycles.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A number is not finite, or a charge or time is negative.</exception>
    public GaugeStep Update(GaugeState state, in Sample sample) => Update(state, sample, default);

    /// <summary>Whether a voltage, read between updates, calls for an update now: it is at empty, or at a worse level.</summary>
    public bool CheckVoltage(GaugeState state, double voltageV) =>
        (!state.IsEmpty && voltageV <= Cell.EmptyVoltage * Cell.Series) || LowDetector.ByVoltage(voltageV / Cell.Series, Cell) > state.Level;

    /// <summary>The same, by the lowest cell if the cells' voltages were read too.</summary>
    internal bool CheckVoltage(GaugeState state, double voltageV, IReadOnlyList<double>? cellVoltagesV) => CheckVoltage(
        state, CellVoltages.Of(new Sample { VoltageV = voltageV, CellVoltagesV = cellVoltagesV }, Cell.Series)?.LowestV * Cell.Series ?? voltageV);

    /// <summary>Takes off the charge lost inside the cell.</summary>
    /// <param name="state">The pack's state.</param>
    /// <param name="hours">Time passed, weighted by <see cref="SelfDischargeWeight"/>. A monitor's SCR counts these.</param>
    public GaugeStep SelfDischarge(GaugeState state, double hours)
    {
        Require.NotNegative(hours);
        var lostAh = SelfDischargeLoss.Ah(state.Count.RemainingAh ?? 0, hours, Cell.SelfDischargePercentPerDay);
        if (lostAh <= 0)
            return new GaugeStep(state, []);

        var findings = default(Findings);
        findings.Add(FindingKind.SelfDischarge, $"Self-discharge equal to {hours:F0} h at room temperature.", -lostAh);
        var next = state with
        {
            Full = state.Full.SelfDischarge(lostAh, Cell, Settings),
            Wear = state.Wear.Discharge(lostAh, CycleAh, ref findings),
        };
        return new GaugeStep(_method.SelfDischarge(next, lostAh), findings.All);
    }

    /// <summary>How fast a cell self-discharges against 25 °C: twice for each 10 °C, within the bounds of TI's monitors.</summary>
    public static double SelfDischargeWeight(double temperatureC) => Math.Clamp(Math.Pow(2, (temperatureC - 25) / 10), 0.125, 16);

    /// <summary>What the pack could deliver at a steady load, given as a positive current; null if its charge is unknown.</summary>
    public Delivery? AtLoad(GaugeState state, double loadA)
    {
        Require.Positive(loadA);
        if (state.Estimate is null)
            return null;

        var (ah, wh) = _method.Deliverable(state, loadA);
        return new Delivery(ah, wh, TimeSpan.FromHours(Math.Min(ah / loadA, TimeSpan.MaxValue.TotalHours / 2)));
    }

    /// <summary>The time that a CC-CV charger of this current takes to reach a state of charge; 0 if it is there, and null if its charge is unknown.</summary>
    internal double? SecondsToCharge(GaugeState state, double socPercent, double chargeA) =>
        state.Estimate is not { } estimate || !(chargeA > 0) ? null
        : state.IsFull || estimate.SocPercent >= socPercent ? 0
        : _method.SecondsToCharge(state, socPercent, chargeA);

    /// <summary>What to keep in the pack's own memory.</summary>
    public static SavedVariables Save(GaugeState state) => new()
    {
        CapacityAh = state.Count.CapacityAh,
        RemainingAh = state.Count.RemainingAh,
        CycleCount = state.CycleCount,
        CycleProgressAh = state.Wear.CycleProgressAh,
        MaxTemperatureC = state.MaxTemperatureC,
        LearningDischargeAh = state.Count.Learning.IsQualified ? state.Count.Learning.DischargedAh : null,
        LearningSelfDischargeAh = state.Count.Learning.SelfDischargeAh,
    };

    private GaugeStep Update(GaugeState state, in Sample sample, Findings findings)
    {
        sample.Check();

        // A pack that only its own chip has gauged so far has no learned capacity yet.
        if (state.Count.CapacityAh <= 0)
            state = state with { Count = new CountState { CapacityAh = Cell.CapacityAh } };

        var activity = state.Activity.Update(sample, Cell, Settings);
        var cells = CellVoltages.Of(sample, Cell.Series);
        var (highest, lowest) = (AsIfEveryCell(sample, cells?.HighestV), AsIfEveryCell(sample, cells?.LowestV));

        // The lowest cell is taken to have been as far below the others at the last sample.
        var previousV = cells is null ? state.VoltageV : state.VoltageV + lowest.VoltageV - sample.VoltageV;
        var full = state.Full.Update(highest, activity.CurrentA, Cell, Settings);
        var empty = full.Reached ? default : state.Empty.Update(lowest, activity.Flow, previousV, state.Estimate?.SocPercent, Cell, Settings);
        var next = Track(state, sample, activity, full, empty, ref findings);
        return WithLevel(_method.Update(state, next, sample, ref findings), lowest, ref findings);
    }

    // The detectors judge a pack's voltage, so they are given that of a pack made of the cell that decides.
    private Sample AsIfEveryCell(in Sample sample, double? cellV) => cellV is null ? sample : sample with { VoltageV = cellV * Cell.Series };

    private GaugeState Track(GaugeState state, in Sample sample, Activity activity, FullDetector full, EmptyDetector empty, ref Findings findings) => state with
    {
        VoltageV = sample.VoltageV,
        TemperatureC = sample.TemperatureC,
        Activity = activity,
        Full = full,
        Polarity = state.Polarity.Update(sample, Cell, ref findings),
        Empty = empty,
        Wear = state.Wear.WithTemperature(sample.TemperatureC).Discharge(sample.DischargedAh, CycleAh, ref findings),
    };

    private GaugeStep WithLevel(GaugeState state, in Sample sample, ref Findings findings)
    {
        var low = state.Low.Update(sample, state.Estimate?.SocPercent, state.IsFull, Cell, Settings, ref findings);
        return new GaugeStep(low == state.Low ? state : state with { Low = low }, findings.All);
    }
}
