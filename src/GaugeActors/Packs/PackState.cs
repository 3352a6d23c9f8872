using System.Runtime.Serialization;
using GaugeActors.Devices;
using GaugeActors.Gauging;
using GaugeActors.HandOut;
using GaugeActors.Operations;
using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>A pack's events, folded. This is also its snapshot.</summary>
[DataContract]
internal sealed record PackState : IStored
{
    /// <summary>The last insertion; null for an id that was never seen.</summary>
    [DataMember(Order = 1)]
    public PackInserted? Insertion { get; init; }

    /// <summary>The last reading, less its findings.</summary>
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
    public Homecoming Homecoming { get; init; }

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

    public Moment? MeasuredAt => Last?.At;

    public PackState Apply(IPackEvent happened) => happened switch
    {
        PackInserted inserted => this with
        {
            Insertion = inserted,
            IsOut = false,
            Homecoming = inserted.Homecoming == Homecoming.Counted ? Homecoming : inserted.Homecoming,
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
            InRam = gauged.Ledger.Baseline?.ResetFlag == true ? null : InRam,
            MayBeCleared = false,
            Homecoming = Homecoming.Counted,
            Imported = null,
            Cycles = CycleSummary.Add(Cycles, gauged),
        },
        GaugeAdjusted adjusted => this with { Last = adjusted.Outcome with { Findings = [] } },
        LearningImported imported => this with
        {
            Imported = imported with { Cycles = [] },
            Quarantine = Quarantine ?? imported.Quarantine,
            Cycles = [.. Cycles.UnionBy(imported.Cycles, cycle => cycle.Cycle).OrderBy(cycle => cycle.Cycle)],
        },
        PackQuarantined quarantined => this with { Quarantine = quarantined.Reason },
        PackReleased released => this with { Quarantine = null, HasTwin = false, Released = released },
        PackReserved reserved => this with { Reservation = reserved },
        ReservationEnded => this with { Reservation = null },
        PackRemoved => this with { Reservation = null, IsOut = true },
        TwinFound => this with { HasTwin = true },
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
}
