namespace GaugeActors.Devices.Counting;

/// <summary>How one reading of the counters follows from the last.</summary>
internal enum Continuity
{
    /// <summary>Every count is accounted for.</summary>
    Unbroken,

    /// <summary>The chip lost power, and what it had counted since the last reading.</summary>
    Reset,

    /// <summary>The counters jumped further than a wrap explains, with no reset flag: something else cleared them.</summary>
    Cleared,

    /// <summary>So long has passed that a counter may have gone all the way round.</summary>
    MayHaveWrapped,
}

/// <summary>The counts to credit for a reading, so that each is credited once.</summary>
/// <param name="Charge">Counts in.</param>
/// <param name="Discharge">Counts out.</param>
/// <param name="Baseline">What the next reading is compared with.</param>
/// <param name="Continuity">Whether counts may be missing.</param>
/// <param name="IsSurprising">The counters fell, or rose faster than they can. Worth a second reading before it is stored.</param>
internal readonly record struct Credit(long Charge, long Discharge, Counters Baseline, Continuity Continuity, bool IsSurprising)
{
    // Room for clock error and for the counts that arrive during a read.
    private const double RateSlack = 1.25;
    private const int CountSlack = 32;

    // A misread that got through is wrong in the low byte only.
    private const int LargestMisread = 255;

    // No pack moves more than this many capacities in one direction without turning round.
    private const double LongestRun = 1.5;

    /// <param name="before">The baseline.</param>
    /// <param name="now">The counters just read.</param>
    /// <param name="scale">Their meaning.</param>
    /// <param name="elapsed">Time between the two.</param>
    /// <param name="capacityAh">The pack's design capacity.</param>
    /// <param name="mayBeCleared">We had decided to clear the counters after the baseline was read.</param>
    /// <param name="mayBeLonger">The time is the wall clock's, across a restart. A host with no clock of its own loses the time that it was off.</param>
    public static Credit Between(Counters before, Counters now, CounterScale scale, TimeSpan elapsed, double capacityAh, bool mayBeCleared, bool mayBeLonger = false)
    {
        var range = 1L << scale.Bits;
        var possible = RateSlack * scale.MaxCurrentA * elapsed.TotalHours / scale.AhPerCount + CountSlack;
        var run = LongestRun * capacityAh / scale.AhPerCount;
        var reach = mayBeLonger ? Math.Max(possible, run) : possible;
        if (before.Samples is not null && now.Samples is not null)
            return SampledCredit.Between(before, now, scale, elapsed, run);
        if (now.Net is not null)
            return NetCredit.Between(before, now, scale, reach, run);

        var (charge, discharge) = ((now.Charge - before.Charge) & (range - 1), (now.Discharge - before.Discharge) & (range - 1));
        var (chargeFell, dischargeFell) = (now.Charge < before.Charge, now.Discharge < before.Discharge);
        var fell = chargeFell || dischargeFell;

        // With backup power a chip keeps its counters through a reset; counts too many to be new show that it did.
        if (now.ResetFlag == true && before.ResetFlag != true && (fell || now.Charge + now.Discharge <= possible))
            return new Credit(now.Charge, now.Discharge, now, Continuity.Reset, IsSurprising: false);

        if (mayBeCleared && (before.Charge > before.Discharge ? chargeFell : dischargeFell))
            return new Credit(now.Charge, now.Discharge, now, Continuity.Unbroken, IsSurprising: false);

        // A small step back means that the baseline was read high. Holding it until the counter passes repays the excess.
        bool SteppedBack(long from, long to) => to < from && from - to <= Math.Min(LargestMisread, to);
        if (SteppedBack(before.Charge, now.Charge))
            return Between(before, now with { Charge = before.Charge }, scale, elapsed, capacityAh, mayBeCleared: false, mayBeLonger);
        if (SteppedBack(before.Discharge, now.Discharge))
            return Between(before, now with { Discharge = before.Discharge }, scale, elapsed, capacityAh, mayBeCleared: false, mayBeLonger);

        var moved = charge + discharge;
        var wrapped = Math.Max(chargeFell ? charge : 0, dischargeFell ? discharge : 0);
        var couldWrap = wrapped <= reach && (wrapped <= run || (chargeFell != dischargeFell && Math.Abs(charge - discharge) <= run));
        var resetRuledOut = now.ResetFlag == false && now.Charge + now.Discharge > 0 && wrapped <= range / 8;
        if (!fell || couldWrap || resetRuledOut)
        {
            var continuity = possible >= range && moved > 0 ? Continuity.MayHaveWrapped : Continuity.Unbroken;
            return new Credit(charge, discharge, now, continuity, IsSurprising: moved > possible);
        }

        long SinceClear(bool hasFallen, long value, long difference) => !hasFallen ? difference : value <= reach ? value : 0;
        return new Credit(
            SinceClear(chargeFell, now.Charge, charge), SinceClear(dischargeFell, now.Discharge, discharge), now, Continuity.Cleared, IsSurprising: true);
    }

    /// <summary>
    /// Whether a clear now could be told, after a crash, from both a wrap and no clear at all. That holds while
    /// the larger counter is a quarter of the range or more from either end. A net counter is never cleared.
    /// </summary>
    public static bool IsSafeToClear(Counters counters, CounterScale scale)
    {
        var quarter = 1L << (scale.Bits - 2);
        return counters.Net is null && Math.Max(counters.Charge, counters.Discharge) is var larger && larger >= quarter && larger <= 3 * quarter;
    }
}
