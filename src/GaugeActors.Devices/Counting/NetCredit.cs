namespace GaugeActors.Devices.Counting;

/// <summary>Credits a chip that keeps only the net charge. Its counter moves both ways, and is never cleared.</summary>
internal static class NetCredit
{
    // A reading is stamped some time after its count was taken, and to so fine a counter that is many counts.
    private const double StampSlackSeconds = 1;

    /// <param name="before">The baseline.</param>
    /// <param name="now">The counters just read.</param>
    /// <param name="scale">Their meaning.</param>
    /// <param name="possible">The most counts that the time between the two allows.</param>
    /// <param name="run">The most counts that the pack can move in one direction.</param>
    public static Credit Between(Counters before, Counters now, CounterScale scale, double possible, double run)
    {
        Credit Of(long counts, Continuity continuity) =>
            new(Math.Max(counts, 0), Math.Max(-counts, 0), now, continuity, IsSurprising: continuity == Continuity.Cleared);

        possible += scale.MaxCurrentA * StampSlackSeconds / 3600 / scale.AhPerCount;
        var (moved, sinceZero) = (Difference(before, now, scale), Difference(default, now, scale));
        var plausible = Math.Min(possible, run);
        if (now.ResetFlag == true && before.ResetFlag != true)
            return Of(Math.Abs(sinceZero) <= possible ? sinceZero : 0, Continuity.Reset);

        // A flag that is down rules a reset out, so then a move need not fit a capacity that may be set wrong.
        if (Math.Abs(moved) > (now.ResetFlag == false ? possible : plausible))
            return Of(Math.Abs(sinceZero) <= plausible ? sinceZero : 0, Continuity.Cleared);

        // The short way round is taken. It is in doubt only if the pack could have gone the long way.
        return Of(moved, (1L << scale.Bits) - Math.Abs(moved) <= plausible ? Continuity.MayHaveWrapped : Continuity.Unbroken);
    }

    /// <summary>The signed difference, modulo the counter's width.</summary>
    private static long Difference(Counters from, Counters to, CounterScale scale) =>
        ((to.Net ?? 0) - (from.Net ?? 0)) << (64 - scale.Bits) >> (64 - scale.Bits);
}
