using GaugeActors.Devices;
using GaugeActors.Events;
using GaugeActors.Gauging;
using GaugeActors.History;
using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Uplink.Reading;

/// <summary>Turns one pack's events into stays and releases. The same events give the same stays, in pages of any size, thinned or not.</summary>
/// <param name="offset">Where to read on from.</param>
/// <param name="latest">The pack's latest insertion, which stands in for one that is gone.</param>
/// <param name="scales">Tells whose counters travel.</param>
internal sealed class StayReader(PackOffset offset, PackInserted? latest, CounterScales scales)
{
    private const int MostNotes = 8;
    private const ulong SummaryId = 2;

    private JournalStay? _stay = offset.Stay, _next = offset.Next;
    private double? _ahPerCount = offset.AhPerCount;
    private long _sequence = offset.Sequence;
    private bool _isAfterGap;

    public PackOffset Offset => offset with { Sequence = _sequence, Stay = _stay, Next = _next, AhPerCount = _ahPerCount };

    /// <summary>The stays before <see cref="PackOffset.Stay"/> that the hub has yet to hear the end of.</summary>
    public List<JournalStay> Earlier { get; } = [];

    public List<PackReleased> Releases { get; } = [];

    /// <summary>The holds that a hub told of.</summary>
    public List<FleetHoldChanged> FleetHolds { get; } = [];

    /// <summary>The insertions at which the pack took over a stay from another id.</summary>
    public List<PackInserted> Namings { get; } = [];

    public void Read(EventPage page)
    {
        _isAfterGap |= page.IsAfterGap;
        foreach (var (sequence, happened) in page.Events)
        {
            _sequence = sequence;
            Read(happened);
        }

        _sequence = page.UpTo;
    }

    private static long Counts(Counters counters) => counters.Charge + counters.Discharge;

    private void Read(IStored happened)
    {
        switch (happened)
        {
            case PackInserted inserted: OnInserted(inserted); break;
            case PackGauged whole: OnReading(whole.At, whole.Totals, ShownFigures.Of(whole), whole.Findings); break;
            case PackUpdated update: OnReading(update.At, update.Totals, update.Shown, update.Findings); break;
            case GaugeAdjusted { Outcome: var last }: Change(stay => stay.Until(last.At) with { Last = last.Totals }); break;

            // A pack that is as it was stores no reading after a restart, so its counters are cleared from where the stay before left them.
            case MaintenanceBegun { Work.ClearCharge: true } when _next is not null && _stay is not null: _stay = _stay with { MayBeCleared = true }; break;
            case MaintenanceBegun begun: Change(stay => stay.Until(begun.At) with { MayBeCleared = begun.Work.ClearCharge }); break;
            case AlarmRaised raised: Note($"Alarm: {raised.Text}"); break;
            case DuplicateIdFound twin: Note($"Another pack with this id was in bay {twin.Bay}."); break;
            case PackRemoved removed: OnRemoved(removed); break;
            case PackReleased released: Releases.Add(released); break;
            case FleetHoldChanged { IsReleased: false } held: FleetHolds.Add(held); break;
            case Damaged damaged: _isAfterGap |= damaged.Type == typeof(PackInserted); break;
        }
    }

    private void Change(Func<JournalStay, JournalStay> change)
    {
        if (_next is null && _stay is { HasEnded: false } && !_isAfterGap)
            _stay = change(_stay);
    }

    private void Note(string note)
    {
        if (_next is not null)
            _next = Noted(_next);
        else
            Change(Noted);

        JournalStay Noted(JournalStay stay) => stay.Notes.Length < MostNotes ? stay with { Notes = [.. stay.Notes, note] } : stay;
    }

    private void OnRemoved(PackRemoved removed) => Change(stay => (removed.Last is { } last ? stay.Until(last.At) : stay) with { HasEnded = true });

    private void OnInserted(PackInserted inserted)
    {
        // A chip that belongs to its bay counts on through a restart. As one stay, a station that is restored from a backup can't report those counts again.
        if (inserted is { Stay: not null, ReturnKind: ReturnKind.Counted } && _next is null && !_isAfterGap
            && _stay is { HasEnded: false, Insertion: { } before } && (before.Stay, before.Bay) == (inserted.Stay, inserted.Bay))
        {
            _stay = _stay with { Insertion = inserted with { Memory = null }, InsertedAt = _sequence };
            return;
        }

        // A pack that was named, and not read before a restart, has still to take the stay over.
        var formerly = inserted.Formerly ?? (inserted.Stay is not null && inserted.Stay == _next?.Insertion?.Stay ? _next.Insertion.Formerly : null);
        _next = new JournalStay
        {
            Id = PackHold.IdOf($"{inserted.Bay} {inserted.At.Run} {inserted.At.RunTicks} {inserted.At.UtcTicks} {_sequence}"),
            Insertion = inserted with { Formerly = formerly },
            InsertedAt = _sequence,
        };
    }

    private void OnReading(Moment at, ChargeTotals totals, ShownFigures shown, Finding[] findings)
    {
        if ((_stay?.Last.Baseline, totals.Baseline) is ({ } before, { ResetFlag: not true } now)
            && now.Charge >= before.Charge && now.Discharge >= before.Discharge && Counts(now) > Counts(before) && totals.MovedAh > _stay!.Last.MovedAh)
        {
            _ahPerCount ??= (totals.MovedAh - _stay.Last.MovedAh) / (Counts(now) - Counts(before));
        }

        var isSameStay = _next is null && _stay is { HasEnded: false } && (!_isAfterGap || _stay.Insertion?.At == latest?.At);
        var stay = isSameStay ? _stay!.Until(at) : Begin(at, totals);
        (_stay, _next, _isAfterGap) = (stay with { Last = totals, Shown = shown.WithRepeats(stay.Shown), MayBeCleared = false }, null, false);
        foreach (var finding in findings)
        {
            if (finding.Kind is FindingKind.ChipReset or FindingKind.Harm or FindingKind.Backwards or FindingKind.WeakCell)
                Note(finding.Reason);
        }
    }

    private JournalStay Begin(Moment at, ChargeTotals totals)
    {
        var stay = (_next ?? new() { Id = PackHold.IdOf($"{at.Run} {at.RunTicks} {at.UtcTicks}") }) with
        {
            FirstAt = at,
            LastAt = at,
            First = totals,
            Last = totals,
            Shown = _stay?.Shown ?? new(),
            CountersTravel = totals.Baseline is { PollRun: null } && scales.Travels(_next?.Insertion ?? latest),
        };
        if (_stay is null && (_isAfterGap || _next is null))
        {
            // Of a stay whose start is gone, the rest goes into the summary too, so that it ends where a stay does.
            var summary = stay with { Id = SummaryId, IsSummary = true, Insertion = null, First = new() { Baseline = totals.Baseline }, Notes = [] };
            if (_next is null)
                return summary;
            _stay = totals.MovedAh > 0 ? summary : null;
        }

        if (stay.Insertion is { Formerly: not null } named && (named.Stay is null || !(at.Since(named.At) > TimeSpan.Zero)))
            Namings.Add(named);
        if (_stay is not { } before)
            return stay;

        Earlier.Add(before with { HasEnded = true });
        stay = stay with { PreviousId = before.Id, Before = new StayEnd { At = before.LastAt, WasRemoved = before.HasEnded } };
        if (_isAfterGap && !before.IsSummary)
            stay = stay with { Notes = ["The station no longer had the events just before this."] };

        // What the first reading adds is this station's to report, unless the hub has it from the counters, or under the id that the bay's pack had meanwhile.
        var isReportedElsewhere = stay.CountersTravel || (!_isAfterGap && stay.Insertion?.Stay?.StartsWith(Stay.ProvisionalPrefix, StringComparison.Ordinal) == true);
        return isReportedElsewhere ? stay : stay with { First = before.Last };
    }
}
