namespace GaugeActors.Gauging.Counting;

/// <summary>The time that a CC-CV charge takes, for a cell with no model: a steady current, and then one that decays exponentially.</summary>
internal static class Taper
{
    // The decay's time constant. Three makes of 4.2 V cell, new and worn, show 700 to 2000 s. LFP's is an estimate from its steep curve near full.
    private const double NmcSeconds = 1100, LfpSeconds = 300;

    // This near the full voltage, the charger is holding it.
    private const double HeldWithinV = 0.015;

    /// <param name="cell">The pack's design.</param>
    /// <param name="fromAh">The charge missing from full now.</param>
    /// <param name="toAh">The charge that may still be missing at the end; at 0, the end is the taper current.</param>
    /// <param name="chargeA">The current now.</param>
    /// <param name="voltageV">The pack's voltage now.</param>
    public static double Seconds(Cell cell, double fromAh, double toAh, double chargeA, double? voltageV)
    {
        var (from, to) = (3600 * fromAh / cell.ChargeEfficiency, 3600 * Math.Min(toAh, fromAh) / cell.ChargeEfficiency);
        var isHeld = voltageV / cell.Series >= cell.FullVoltage - HeldWithinV;
        var (decay, aboveA) = (cell.Family == Chemistry.Lfp ? LfpSeconds : NmcSeconds, chargeA - cell.TaperCurrentA);
        if (aboveA <= 0)
            return isHeld ? 0 : (from - to) / chargeA;

        // In the taper, the current falls in step with the charge that is missing.
        var inTaper = isHeld ? from : Math.Min(from, decay * aboveA);
        var endA = cell.TaperCurrentA + (to > 0 ? aboveA * Math.Min(1, to / inTaper) : 0);
        return (from - Math.Max(inTaper, to)) / chargeA + decay * Math.Log(chargeA / endA);
    }
}
