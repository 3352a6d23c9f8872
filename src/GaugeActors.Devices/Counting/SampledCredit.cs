namespace GaugeActors.Devices.Counting;

/// <summary>
/// Credits a net counter that also counts its samples. Each sample carries the converter's offset, which is taken off.
/// Their number is a clock too: it shows a reset that left no flag, and time for which the chip did not count.
/// </summary>
internal static class SampledCredit
{
    private const long SampleRange = 1L << SampleCount.Bits;

    // Room for the chip's clock, and for a calibration and a late time stamp.
    private const double RateSlack = 1.25;
    private const double SlackSeconds = 10;

    // Whole turns of the sample counter are believed only if they match the time passed this closely.
    private const double TurnTolerance = 0.01;

    /// <param name="before">The baseline, with its samples.</param>
    /// <param name="now">The counters just read, with theirs.</param>
    /// <param name="scale">Their meaning.</param>
    /// <param name="elapsed">Time between the two.</param>
    /// <param name="run">The most counts that the pack can move in one direction.</param>
    public static Credit Between(Counters before, Counters now, CounterScale scale, TimeSpan elapsed, double run)
    {
        var (from, to) = (before.Samples!.Value, now.Samples!.Value);
        var (shortest, longest) = (Math.Min(from.PeriodSeconds, to.PeriodSeconds), Math.Max(from.PeriodSeconds, to.PeriodSeconds));
        bool AreTooMany(long samples) => samples * shortest > elapsed.TotalSeconds * RateSlack + SlackSeconds;
        bool AreTooFew(long samples) => samples * longest < elapsed.TotalSeconds / RateSlack - SlackSeconds;

        // A calibration starts straight after a reading, so the newer offset is that of the samples between the two.
        long? Counts(long accumulated, long samples)
        {
            var counts = (accumulated - to.Offset * samples) << (64 - scale.Bits) >> (64 - scale.Bits);
            return Math.Abs(counts) * scale.AhPerCount <= RateSlack * scale.MaxCurrentA * samples * longest / 3600 ? counts : null;
        }

        Credit Of(long counts, Continuity continuity) => new(
            Math.Max(counts, 0), Math.Max(-counts, 0), now, continuity, IsSurprising: continuity is Continuity.Cleared or Continuity.Reset && now.ResetFlag != true);

        var taken = (to.Count - from.Count) & (SampleRange - 1);
        var expected = elapsed.TotalSeconds / to.PeriodSeconds;
        var turns = (long)Math.Max(0, Math.Round((expected - taken) / SampleRange));
        var wentRound = turns > 0 && Math.Abs(taken + turns * SampleRange - expected) <= TurnTolerance * expected;
        taken += wentRound ? turns * SampleRange : 0;

        var restarted = to.Count < from.Count && (AreTooMany(taken) || AreTooFew(taken));
        if (restarted || (now.ResetFlag == true && before.ResetFlag != true))
            return Of(AreTooMany(to.Count) ? 0 : Counts(now.Net ?? 0, to.Count) ?? 0, Continuity.Reset);
        if (Counts((now.Net ?? 0) - (before.Net ?? 0), taken) is not { } moved)
            return Of(0, Continuity.Cleared);
        if (AreTooFew(taken))
            return Of(moved, Continuity.Cleared);

        // The accumulator is taken to have gone the short way round, which is in doubt only if the pack could go the long way.
        var possible = scale.MaxCurrentA * taken * longest / 3600 / scale.AhPerCount;
        var mayHaveWrapped = wentRound || (1L << scale.Bits) - Math.Abs(moved) <= Math.Min(possible, run);
        return Of(moved, mayHaveWrapped ? Continuity.MayHaveWrapped : Continuity.Unbroken);
    }
}
