using System.Collections.Immutable;
using System.Runtime.Serialization;
using GaugeActors.Devices;
using GaugeActors.Gauging;

namespace GaugeActors.Events;

/// <summary>The state that a pack's events add up to. This is also its snapshot.</summary>
[DataContract]
internal sealed partial record PackState : IStored
{
    /// <summary>The last insertion; null for an id that was never seen.</summary>
    [DataMember(Order = 1)]
    public PackInserted? Insertion { get; init; }

    /// <summary>The last reading whose whole state is known, less its findings.</summary>
    [DataMember(Order = 2)]
    public PackGauged? Last { get; init; }

    /// <summary>Maintenance that was begun and not seen to end.</summary>
    [DataMember(Order = 3)]
    public Maintenance? Unfinished { get; init; }

    /// <summary>What the pack's RAM holds, as far as we know.</summary>
    [DataMember(Order = 4)]
    public SavedVariables? InRam { get; init; }

    /// <summary>What we last put in its flash.</summary>
    [DataMember(Order = 5)]
    public SavedVariables? InFlash { get; init; }

    /// <summary>The memory is blank, in the known layout, or as a write of ours that was cut short left it.</summary>
    [DataMember(Order = 6)]
    public bool MayWriteMemory { get; init; }

    /// <summary>The charge counters may have been cleared since the last reading.</summary>
    [DataMember(Order = 7)]
    public bool MayBeCleared { get; init; }

    /// <summary>How its next reading follows from the last.</summary>
    [DataMember(Order = 8)]
    public ReturnKind ReturnKind { get; init; }

    /// <summary>The record in its memory, as we last wrote or found it.</summary>
    [DataMember(Order = 9)]
    public RecordStamp? Record { get; init; }

    /// <summary>Why it is quarantined, if it is.</summary>
    [DataMember(Order = 10)]
    public string? Quarantine { get; init; }

    [DataMember(Order = 11)]
    public PackReleased? Released { get; init; }

    [DataMember(Order = 12)]
    public PackReserved? Reservation { get; init; }

    /// <summary>An import that the next reading takes up.</summary>
    [DataMember(Order = 13)]
    public LearningImported? Imported { get; init; }

    [DataMember(Order = 14)]
    public CycleSummary[] Cycles { get; init; } = [];

    /// <summary>It was seen to leave its last bay.</summary>
    [DataMember(Order = 15)]
    public bool IsOut { get; init; }

    /// <summary>Another pack has its id, so once it has left its bay it can't be known again.</summary>
    [DataMember(Order = 16)]
    public bool HasTwin { get; init; }

    [DataMember(Order = 17)]
    public SnapshotMark[] Marks { get; init; } = [];

    /// <summary>The readings recovered since <see cref="Last"/>. They wait for a bay, whose settings the gauge needs to take them in again.</summary>
    [DataMember(Order = 18)]
    public ImmutableList<PackUpdated> Pending { get; init; } = [];

    /// <summary>Its lasting alarms, one of each kind, since it was last released.</summary>
    [DataMember(Order = 19)]
    public AlarmRaised[] Alarms { get; init; } = [];

    /// <summary>It has been out of sight since its last reading, and is back in a bay.</summary>
    [DataMember(Order = 20)]
    public bool HasReturned { get; init; }

    /// <summary>Its visits before the latest, oldest first.</summary>
    [DataMember(Order = 21)]
    public VisitSummary[] Visits { get; init; } = [];

    /// <summary>For a pack that was seen to leave.</summary>
    [DataMember(Order = 22)]
    public MarginGrowth? MarginGrowth { get; init; }

    /// <summary>Its quarantines, from here and from the fleet. A snapshot of release 1.0 has only <see cref="Quarantine"/>.</summary>
    [DataMember(Order = 23)]
    public PackHold[] Quarantines { get; init; } = [];

    /// <summary><see cref="Last"/>, with the time, totals and lifetime figures of any pending readings.</summary>
    public PackGauged? Latest => Last is null || Pending.IsEmpty ? Last : Pending.Aggregate(Last, (before, update) => update.ApplyTo(before));

    /// <summary>The figures shown for the latest reading.</summary>
    public ShownFigures Shown => Last is null ? new() : Pending.IsEmpty ? ShownFigures.Of(Last) : Pending.Aggregate(ShownFigures.Of(Last), (before, update) => update.Shown.WithRepeats(before));

    public bool IsHeldAsBackwards => Last?.Gauge.IsBackwards == true && Released?.WasBackwards != true;

    public PackState Apply(IPackEvent happened) => happened switch
    {
        PackInserted inserted => this with
        {
            Insertion = inserted,
            IsOut = false,
            HasReturned = HasReturned || IsReturn(inserted),
            Visits = IsReturn(inserted) ? VisitSummary.UpToNow(this) : Visits,
            MarginGrowth = null,
            ReturnKind = inserted.ReturnKind == ReturnKind.Counted ? ReturnKind : inserted.ReturnKind,
            Reservation = inserted.Place == Insertion?.Place ? Reservation : null,
            Record = RecordStamp.Of(inserted.Memory),
            InRam = inserted.Memory?.Variables,
            MayWriteMemory = inserted.Memory?.State switch
            {
                MemoryState.Blank or MemoryState.Recognised => true,
                MemoryState.UnrecognisedVariables => Unfinished?.Variables is not null,
                _ => false,
            },
        },
        PackGauged gauged => this with
        {
            Last = gauged.Findings.Length == 0 ? gauged : gauged with { Findings = [] },
            Pending = [],
            InRam = gauged.Totals.Baseline?.ResetFlag == true ? null : InRam,
            MayBeCleared = false,
            ReturnKind = ReturnKind.Counted,
            HasReturned = false,
            Imported = null,
            Released = Released is { WasBackwards: true } && !gauged.Gauge.IsBackwards ? Released with { WasBackwards = false } : Released,
            Cycles = CycleSummary.Add(Cycles, gauged),
        },
        PackUpdated update => this with
        {
            // There is no whole reading before it only if that one was damaged.
            Last = Last ?? update.ApplyTo(new PackGauged()),
            Pending = (update.Earlier.Length == 0 ? Pending : Pending.AddRange(update.Earlier)).Add(update),
            InRam = update.Totals.Baseline?.ResetFlag == true ? null : InRam,
            MayBeCleared = false,
            ReturnKind = ReturnKind.Counted,
        },
        GaugeAdjusted adjusted => this with { Last = adjusted.Outcome with { Findings = [] }, Pending = [] },
        LearningImported imported => (imported.Quarantine is null ? this : With(PackHold.Quarantine(imported.HoldId, imported.Quarantine, imported.By, imported.At))) with
        {
            Imported = imported with { Cycles = [], Visits = [] },
            Visits = VisitSummary.Merge(imported.Visits, Visits),
            Alarms = [.. Alarms.UnionBy(imported.Alarms, alarm => alarm.Alarm)],
            Cycles = [.. Cycles.UnionBy(imported.Cycles, cycle => cycle.Cycle).OrderBy(cycle => cycle.Cycle)],
        },
        PackQuarantined quarantined => With(PackHold.Quarantine(quarantined.HoldId, quarantined.Reason, quarantined.By, quarantined.At)) with { Quarantine = quarantined.Reason },
        FleetHoldChanged { IsReleased: true } ended => Without(ended.HoldId),
        FleetHoldChanged held => With(PackHold.Quarantine(held.HoldId, held.Reason, held.By, held.At)),
        PackReleased released => this with
        {
            Quarantine = null,
            Quarantines = [],
            Alarms = [],
            Released = released,
            HasTwin = false,

            // Either twin may be the one that comes back, and its counts since may be in another record.
            ReturnKind = HasTwin && IsOut ? ReturnKind.Unseen : ReturnKind,
        },
        AlarmRaised raised => this with { Alarms = [.. Alarms.UnionBy([raised], alarm => alarm.Alarm)] },
        PackReserved reserved => this with { Reservation = reserved },
        ReservationEnded => this with { Reservation = null },
        PackRemoved removed => this with
        {
            Reservation = null,
            IsOut = true,
            Last = removed.Last ?? Last,
            Pending = removed.Last is null ? Pending : [],
            MarginGrowth = removed.MarginGrowth,
        },
        DuplicateIdFound => this with { HasTwin = true },
        MaintenanceBegun begun => this with { Unfinished = begun.Work, MayBeCleared = begun.Work.ClearCharge },
        MaintenanceEnded => this with
        {
            Unfinished = null,
            InRam = Unfinished?.Variables ?? InRam,
            Record = RecordStamp.Of(Unfinished?.Variables) ?? Record,
            InFlash = Unfinished is { WriteFlash: true } ? Unfinished.Variables : InFlash,
        },
        _ => this,
    };

    // A pack that is found where it was, as after a restart, has not been away.
    private bool IsReturn(PackInserted inserted) => Last is not null && (IsOut || inserted.Place != Insertion?.Place || inserted.ReturnKind != ReturnKind.Counted);
}
