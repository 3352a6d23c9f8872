using GaugeActors.Events;
using GaugeActors.Gauging;

namespace GaugeActors.History;

/// <summary>One row of a pack's log.</summary>
/// <param name="TimeS">The time since the first row. It never falls, whatever the wall clock did.</param>
/// <param name="CurrentA">The mean current since the row before, by the pack's totals. In a visit's first row, the current that was read.</param>
/// <param name="Visit">Counts from 1. It rises where the pack was away, or where charge may have gone uncounted.</param>
/// <param name="Reading">The reading that gives its voltages and temperature.</param>
/// <param name="IsAdded">It lies between two readings, where the current changed.</param>
internal readonly record struct PackLogRow(double TimeS, double CurrentA, int Visit, PackUpdated Reading, bool IsAdded = false);

/// <summary>
/// Turns a pack's events, oldest first, into a log whose currents add up to the charge that was counted in its bays. What its
/// chip counted elsewhere is left out, as nothing is known of when or at what voltage that flowed.
/// </summary>
/// <param name="from">Earlier readings are left out.</param>
/// <param name="to">Readings from this time on are left out.</param>
internal sealed class PackLog(DateTimeOffset? from = null, DateTimeOffset? to = null)
{
    // Visits are at least this far apart in the log, which leaves a replay the time to see the pack go.
    private const double LeastSecondsAway = 60;

    // Times are written to the millisecond.
    private const double LeastSeconds = 0.001;

    // Across a longer interval, as in thinned history, the mean current is not that of the reading. So the reading gets a short interval of its own.
    private const double SparseSeconds = 150, OwnSeconds = 10, SteadyShare = 0.02;

    // A pack that gave this share of its capacity while the station was down may have been taken out and put back.
    private const double UsedShare = 0.01;

    private PackInserted? _insertion;
    private PackUpdated? _last;
    private double _timeS;
    private int _visit;
    private bool _hasLeft, _wasUnwatched;

    /// <summary>The rows that one more event adds.</summary>
    public List<PackLogRow> Add(IStored stored)
    {
        List<PackLogRow> rows = [];
        switch (stored)
        {
            case PackInserted inserted:
                _hasLeft |= inserted.ReturnKind != ReturnKind.Counted || (_insertion is { } before && inserted.Place != before.Place);
                (_insertion, _wasUnwatched) = (inserted, true);
                break;
            case PackRemoved removed:
                if (removed.Last is { } last && _last?.At != last.At)
                    Add(PackUpdated.ShortFormOf(last), rows);
                _hasLeft = true;
                break;
            case PackGauged whole:
                Add(PackUpdated.ShortFormOf(whole), rows);
                break;
            case PackUpdated update:
                foreach (var reading in update.Earlier.Append(update))
                    Add(reading, rows);
                break;
        }

        return rows;
    }

    private static double Amps(PackUpdated reading) => ShownFigures.Widen(reading.Shown.CurrentA) ?? 0;

    private void Add(PackUpdated reading, List<PackLogRow> rows)
    {
        var isWanted = !(reading.At.Utc < from || reading.At.Utc >= to);
        var isAfterGap = reading.Findings.Any(finding => finding.Kind is FindingKind.UnknownGap or FindingKind.ChipReset);
        if (!isWanted || reading.Shown.VoltageV is null)
        {
            _hasLeft |= !isWanted || isAfterGap;
            return;
        }

        var seconds = _last is null ? null : reading.At.Since(_last.At)?.TotalSeconds;
        if (_last is not { } last || _hasLeft || (_wasUnwatched && reading.DischargedAh - last.DischargedAh > UsedShare * _insertion!.DesignCapacityAh))
        {
            BeginVisit(reading, seconds ?? 0, rows);
        }
        else if (isAfterGap || seconds is null)
        {
            // What was counted before the gap still belongs to the visit that ends here.
            var movedAh = reading.Totals.MovedAh - last.Totals.MovedAh;
            var flowed = movedAh > 0 ? Math.Max(1, last.Shown.Flow == Flow.Resting || Amps(last) == 0 ? seconds ?? SparseSeconds : 3600 * movedAh / Math.Abs(Amps(last))) : 0;
            flowed = Math.Min(flowed, Math.Max(1, seconds ?? flowed));
            if (flowed > 0)
                rows.AddRange(Between(last, last with { ChargedAh = reading.ChargedAh, DischargedAh = reading.DischargedAh }, flowed).Select(row => row with { IsAdded = true }));
            _timeS += flowed;
            BeginVisit(reading, seconds - flowed ?? 0, rows);
        }
        else if (seconds >= LeastSeconds)
        {
            rows.AddRange(Between(last, reading, seconds.Value));
            (_last, _timeS, _wasUnwatched) = (reading, _timeS + seconds.Value, false);
        }
    }

    private void BeginVisit(PackUpdated reading, double secondsAway, List<PackLogRow> rows)
    {
        _timeS += _last is null ? 0 : Math.Max(secondsAway, LeastSecondsAway);
        (_last, _hasLeft, _wasUnwatched) = (reading, false, false);
        rows.Add(new PackLogRow(_timeS, Amps(reading), ++_visit, reading));
    }

    // An interval is one row, or two where its mean current would hide what happened.
    private PackLogRow[] Between(PackUpdated last, PackUpdated reading, double seconds)
    {
        var (inAs, outAs) = (3600 * Math.Max(0, reading.ChargedAh - last.ChargedAh), 3600 * Math.Max(0, reading.DischargedAh - last.DischargedAh));
        var (netAs, before, now) = (inAs - outAs, Amps(last), Amps(reading));
        var (wasResting, isResting) = (last.Shown.Flow == Flow.Resting, reading.Shown.Flow == Flow.Resting);
        PackLogRow[] Split(double firstSeconds, double firstAs, PackUpdated? shown = null)
        {
            firstSeconds = Math.Round(firstSeconds, 3);
            return firstSeconds >= LeastSeconds && seconds - firstSeconds >= LeastSeconds
                ? [new(_timeS + firstSeconds, firstAs / firstSeconds, _visit, shown ?? last, IsAdded: true), new(_timeS + seconds, (netAs - firstAs) / (seconds - firstSeconds), _visit, reading)]
                : [new(_timeS + seconds, netAs / seconds, _visit, reading)];
        }

        // Charge went both ways, and each total keeps its own. The direction of the reading comes last.
        if (inAs > 0 && outAs > 0)
            return now > 0 ? Split(seconds * outAs / (inAs + outAs), -outAs) : Split(seconds * inAs / (inAs + outAs), inAs);

        // A resting pack's readings are not stored, so the current may have begun hours after the last that was.
        if (wasResting && !isResting && netAs * now > 0)
            return Split(seconds - netAs / now, 0);
        if (!wasResting && isResting && netAs * before > 0)
            return Split(netAs / before, netAs);

        var isUnlikeMean = !isResting && seconds > SparseSeconds && Math.Abs(now * seconds - netAs) > SteadyShare * Math.Abs(netAs) && now * OwnSeconds / netAs is > 0 and < 1;
        return isUnlikeMean ? Split(seconds - OwnSeconds, netAs - now * OwnSeconds, reading) : Split(0, 0);
    }
}
