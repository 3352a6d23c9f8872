namespace GaugeActors.Gauging.Model;

/// <summary>
/// The smoothed state of charge for display. It follows the counted charge, a little faster or slower so as to converge on
/// the estimate, and so never rises in a discharge or falls in a charge.
/// </summary>
internal static class ShownCharge
{
    // A difference from the estimate is made up over about this share of capacity, or at rest this long.
    private const double CatchUpShare = 0.03;
    private const double CatchUpSeconds = 600;

    // It moves at most this many times as fast as the charge does.
    private const double FastestPace = 4;

    /// <param name="shown">The share shown so far.</param>
    /// <param name="estimate">The estimate's share now.</param>
    /// <param name="net">The charge counted in since, as a share of full.</param>
    /// <param name="seconds">The time since.</param>
    /// <param name="flow">Which way charge is moving.</param>
    public static double Next(double shown, double estimate, double net, double seconds, Flow flow)
    {
        var moved = shown + net;
        if (flow == Flow.Resting)
            return Math.Clamp(double.Lerp(estimate, moved, Math.Exp(-seconds / CatchUpSeconds)), 0, 1);

        // Near the end there is less room to catch up in.
        var room = Math.Min(CatchUpShare, Math.Max(net < 0 ? estimate : 1 - estimate, 0.001));
        var step = double.Lerp(estimate, moved, Math.Exp(-Math.Abs(net) / room)) - shown;
        return Math.Clamp(shown + (net < 0 ? Math.Clamp(step, FastestPace * net, 0) : Math.Clamp(step, 0, FastestPace * net)), 0, 1);
    }
}
