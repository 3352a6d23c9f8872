using GaugeActors.Devices.Counting;

namespace GaugeActors.Devices.Bms;

/// <summary>Follows a bay's pack from poll to poll: it adds its current up, and notices another pack in its place. It outlives the bay's restarts.</summary>
internal sealed class BmsTracker(TimeProvider clock)
{
    // A pack that has not answered this many polls in a row may have been out of its bay.
    private const int SilentPollsToEnd = 2;

    // The current is taken to have changed in a line between two polls, if they are no further apart than this.
    private static readonly TimeSpan LongestInterval = TimeSpan.FromSeconds(30);

    private readonly Lock _gate = new();
    private long _readAt, _run;
    private double _chargedAh, _dischargedAh;
    private int _silentPolls;

    /// <summary>The last poll's values, with whatever it lacks from the polls before.</summary>
    public BmsValues? Last { get; private set; }

    /// <inheritdoc cref="IChipDriver.WasSwapped"/>
    public bool WasSwapped { get; set; }

    public Counters Counters => new() { Charge = (long)(_chargedAh / PolledCredit.AhPerCount), Discharge = (long)(_dischargedAh / PolledCredit.AhPerCount), PollRun = _run };

    public void OnSilence() => _silentPolls = Math.Min(_silentPolls + 1, SilentPollsToEnd);

    /// <summary>Whether these values are of another pack than the last.</summary>
    public bool IsOtherPack(BmsValues values) => Last is { } last && PackChange.IsOtherPack(last, values, clock.GetElapsedTime(_readAt));

    /// <param name="values">What the pack said.</param>
    /// <param name="isFirst">It was read as a pack that may be new, so a serial number that it lacks is not the last one's.</param>
    public void OnPoll(BmsValues values, bool isFirst)
    {
        lock (_gate)
        {
            var (elapsed, isOtherPack) = (clock.GetElapsedTime(_readAt), IsOtherPack(values));
            if (Last is null || isOtherPack || elapsed > LongestInterval || _silentPolls == SilentPollsToEnd || Last.Reading.CurrentA.HasValue != values.Reading.CurrentA.HasValue)
            {
                (_run, _chargedAh, _dischargedAh) = (Math.Max(_run + 1, clock.GetUtcNow().ToUnixTimeMilliseconds()), 0, 0);
            }
            else
            {
                var ah = ((Last.Reading.CurrentA ?? 0) + (values.Reading.CurrentA ?? 0)) / 2 * elapsed.TotalHours;
                (_chargedAh, _dischargedAh) = (_chargedAh + Math.Max(ah, 0), _dischargedAh + Math.Max(-ah, 0));
            }

            WasSwapped |= isOtherPack;
            (Last, _readAt, _silentPolls) = (isOtherPack || Last is null ? values : WithEarlier(values, isFirst ? Last with { Serial = null } : Last), clock.GetTimestamp(), 0);
        }
    }

    private static BmsValues WithEarlier(BmsValues now, BmsValues before) => now with
    {
        DesignAh = now.DesignAh ?? before.DesignAh,
        Cycles = now.Cycles ?? before.Cycles,
        Series = now.Series ?? before.Series,
        Serial = now.Serial ?? before.Serial,
        Maker = now.Maker ?? before.Maker,
        Model = now.Model ?? before.Model,
        Made = now.Made ?? before.Made,
    };
}
