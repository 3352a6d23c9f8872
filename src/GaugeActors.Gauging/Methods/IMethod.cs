using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Methods;

/// <summary>
/// A gauging method: turns samples into an <see cref="Estimate"/>. Current, full, empty and wear are updated before it is called.
/// </summary>
internal interface IMethod
{
    /// <param name="before">The state before the sample.</param>
    /// <param name="now">The same, with current, full, empty and wear brought up to date. It is this step's own copy, and may be changed.</param>
    /// <param name="sample">The new measurements.</param>
    /// <param name="findings">Gets each correction.</param>
    GaugeState Update(GaugeState before, GaugeState now, in Sample sample, ref Findings findings);

    GaugeState SelfDischarge(GaugeState state, double lostAh);

    GaugeState SetDepth(GaugeState state, double depthAh, double marginAh);

    /// <summary>The state after a time in which the pack may have worn unseen: what was learned of it is less sure.</summary>
    GaugeState Away(GaugeState state, TimeSpan away);

    /// <summary>The time that a CC-CV charger of this current takes to reach a state of charge; null if it can't be told.</summary>
    double? SecondsToCharge(GaugeState state, double socPercent, double chargeA);

    /// <summary>The charge and energy left at a steady load.</summary>
    (double Ah, double Wh) Deliverable(GaugeState state, double loadA);
}
