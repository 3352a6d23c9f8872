using GaugeActors.Gauging.Counting;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging;

// Changes that come from outside, not from a measurement. Forget, Adopt and Inherit clear the estimate until the next update.
public sealed partial class Gauge
{
    // The margin of a state of charge that an operator sets, as a share of capacity.
    private const double HandSetMargin = 0.03;

    /// <summary>Sets the state of charge by hand.</summary>
    public GaugeStep SetCharge(GaugeState state, double socPercent)
    {
        Require.NotNegative(socPercent);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(socPercent, 100);
        var (findings, fullAh) = (default(Findings), state.Estimate?.FullAh ?? state.Count.CapacityAh);
        var next = _method.SetDepth(state with { Full = default, Empty = default, Low = default }, fullAh * (1 - socPercent / 100), HandSetMargin * Cell.CapacityAh);
        findings.Add(FindingKind.ChargeSet, $"The charge was set to {socPercent:0.#} % by hand.", next.Estimate?.RemainingAh - state.Estimate?.RemainingAh ?? 0);
        return new GaugeStep(next, findings.All);
    }

    /// <summary>Takes in a sample whose charge another gauge has estimated. It tracks only the flow, the wear and the level.</summary>
    /// <param name="state">The pack's state.</param>
    /// <param name="sample">What was measured.</param>
    /// <param name="estimate">The other gauge's estimate; null if it has none.</param>
    /// <param name="isFull">It says that the pack is full.</param>
    /// <param name="isEmpty">It says that the pack is empty.</param>
    internal GaugeStep Follow(GaugeState state, in Sample sample, Estimate? estimate, bool isFull, bool isEmpty)
    {
        var findings = default(Findings);
        if (isFull && !state.IsFull)
            findings.Add(FindingKind.Full, $"The chip says that the pack is full.");
        if (isEmpty && !state.IsEmpty)
            findings.Add(FindingKind.Empty, $"The chip says that the pack is empty.");

        var next = Track(state, sample, state.Activity.Update(sample, Cell, Settings), new() { Reached = isFull }, new() { Reached = isEmpty }, ref findings);
        return WithLevel(next with { Estimate = estimate }, AsIfEveryCell(sample, CellVoltages.Of(sample, Cell.Series)?.LowestV), ref findings);
    }

    /// <summary>For a pack that has been out of its bay, and may have worn: widens the margin of its capacity.</summary>
    internal GaugeState Away(GaugeState state, TimeSpan away) => away > TimeSpan.Zero ? _method.Away(state, away) : state;

    /// <summary>For a pack that was used while not monitored: keeps what was learned and clears its state of charge.</summary>
    /// <remarks>Nothing that was learned through a backwards sensor is kept.</remarks>
    internal GaugeState Forget(GaugeState state) => state.IsBackwards
        ? new() { Wear = state.Wear, Count = new CountState { CapacityAh = Cell.CapacityAh } }
        : new() { Wear = state.Wear, Model = state.Model, Count = state.Count.Learned() };

    /// <summary>Takes the charge and cycles that another host left in the pack's memory, and its capacity if that is news.</summary>
    internal GaugeState Adopt(GaugeState state, SavedVariables saved)
    {
        var unused = default(Findings);
        var (ours, theirs) = (Forget(state), CountState.From(saved, Cell, ref unused));

        // A host that has learned nothing writes the label, and one that counts fewer cycles than we do knew a younger pack.
        var isNews = CapacityMargin.IsLabel(ours.Count.CapacityAh, Cell.CapacityAh) || ours.Count.CapacityAh <= 0
            || (!CapacityMargin.IsLabel(theirs.CapacityAh, Cell.CapacityAh) && saved.CycleCount >= state.CycleCount);
        var count = isNews ? theirs
            : theirs.RemainingAh is null ? ours.Count
            : ours.Count.WithLevelFromElsewhere(Math.Max(0, ours.Count.CapacityAh - theirs.DepthAh), theirs.MarginAh);
        return ours with { Count = count, Wear = state.Wear.Merge(Wear.From(saved)) };
    }

    /// <summary>Takes what another station learned, and keeps this station's state of charge.</summary>
    internal static GaugeState Inherit(GaugeState state, GaugeState theirs)
    {
        if (theirs.Count.CapacityAh <= 0 || state.Count.CapacityAh <= 0)
            return state with { Wear = state.Wear.Merge(theirs.Wear) };

        var count = theirs.Count.Learned() with { Cells = state.Count.Cells ?? theirs.Count.Cells };
        return state with
        {
            Estimate = null,
            Wear = state.Wear.Merge(theirs.Wear),
            Model = theirs.Model,
            Count = state.Count.RemainingAh / state.Count.CapacityAh is { } share ? count.WithLevelFromElsewhere(share * count.CapacityAh, state.Count.MarginAh) : count,
        };
    }

    /// <summary>The share of its capacity that a cell holds when it rests at a voltage.</summary>
    internal double RestingShare(double cellV) => Cell.Profiles is [var profile, ..]
        ? 1 - Arithmetic.RisingRoot(depth => cellV - profile.Model.OpenCircuitV(depth), 0, 1, steps: 20)
        : RestingCurve.Read(Cell, cellV).Share;
}
