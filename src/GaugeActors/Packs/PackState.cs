using System.Runtime.Serialization;
using GaugeActors.Devices;
using GaugeActors.Gauging;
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

    public Moment? MeasuredAt => Last?.At;

    public PackState Apply(IPackEvent happened) => happened switch
    {
        PackInserted inserted => this with
        {
            Insertion = inserted,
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
        },
        MaintenanceBegun begun => this with { Unfinished = begun.Work, MayBeCleared = begun.Work.ClearCharge },
        MaintenanceEnded => this with
        {
            Unfinished = null,
            InRam = Unfinished?.Variables ?? InRam,
            InFlash = Unfinished is { WriteFlash: true } ? Unfinished.Variables : InFlash,
        },
        _ => this,
    };
}
