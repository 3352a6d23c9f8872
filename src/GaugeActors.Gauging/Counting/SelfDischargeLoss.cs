namespace GaugeActors.Gauging.Counting;

/// <summary>The flowchart's self-discharge estimate, without its integer truncation.</summary>
internal static class SelfDischargeLoss
{
    private const double StepShare = 1.0 / 512;

    /// <param name="heldAh">The charge that the pack holds.</param>
    /// <param name="hours">Hours at 20 to 30 °C, or as many as would lose as much. A monitor's SCR counts these.</param>
    /// <param name="percentPerDay">The cell's rate at 20 to 30 °C.</param>
    public static double Ah(double heldAh, double hours, double percentPerDay)
    {
        var steps = hours / 24 * percentPerDay / 100 / StepShare;
        var whole = Math.Floor(steps);
        return heldAh * (1 - Math.Pow(1 - StepShare, whole) * (1 - (steps - whole) * StepShare));
    }
}
