using System.Runtime.Serialization;

namespace GaugeActors.Gauging;

/// <summary>The kinds of <see cref="Finding"/>. The numbers are stored.</summary>
public enum FindingKind
{
    /// <summary>The charge was estimated with no history to go by.</summary>
    Estimated = 0,

    /// <summary>The pack reached full.</summary>
    Full = 1,

    /// <summary>The pack reached empty.</summary>
    Empty = 2,

    /// <summary>A new capacity was learned.</summary>
    CapacityLearned = 3,

    /// <summary>A chance to learn the capacity did not qualify.</summary>
    LearningSkipped = 4,

    /// <summary>The cycle count rose.</summary>
    CycleCounted = 5,

    /// <summary>Self-discharge was taken off.</summary>
    SelfDischarge = 6,

    /// <summary>The chip lost power, and its counters with it.</summary>
    ChipReset = 7,

    /// <summary>Charge may have moved without being counted.</summary>
    UnknownGap = 8,

    /// <summary>The voltage corrected the counted charge.</summary>
    Corrected = 9,

    /// <summary>A relaxed pack's open-circuit voltage was read.</summary>
    RestReading = 10,

    /// <summary>One of several profiles was found to fit the pack.</summary>
    ProfileChosen = 11,

    /// <summary>The pack does not behave as any of its profiles says.</summary>
    NoProfileFits = 12,

    /// <summary>The pack became low or critical.</summary>
    Low = 13,

    /// <summary>A change of load or temperature moved the charge that can be reached.</summary>
    OutlookChanged = 14,

    /// <summary>A chip's own state of charge and the model's have drawn apart.</summary>
    Disagreement = 15,

    /// <summary>They have come together again.</summary>
    Agreement = 16,

    /// <summary>The pack overheated, or was discharged too deeply.</summary>
    Harm = 17,

    /// <summary>The charge was set by hand.</summary>
    ChargeSet = 18,

    /// <summary>What another host or station learned was taken up.</summary>
    Adopted = 19,

    /// <summary>Current and voltage disagree in sign.</summary>
    Backwards = 20,

    /// <summary>One cell was found to limit the pack, or the cause was found, or it no longer does.</summary>
    WeakCell = 21,
}

/// <summary>Something that the gauge concluded, with its reason. Together, findings explain every jump in an estimate.</summary>
[DataContract]
public sealed record Finding
{
    /// <summary>Makes a finding.</summary>
    public Finding()
    {
    }

    internal Finding(FindingKind kind, FormattableString reason, double correctionAh = 0) =>
        (Kind, Reason, CorrectionAh) = (kind, Figures.Text(reason), correctionAh);

    /// <summary>What kind of thing happened.</summary>
    [DataMember(Order = 1)]
    public FindingKind Kind { get; init; }

    /// <summary>What happened and why, in plain words.</summary>
    [DataMember(Order = 2)]
    public string Reason { get; init; } = "";

    /// <summary>How far this moved the estimated charge; positive is more charge.</summary>
    [DataMember(Order = 3)]
    public double CorrectionAh { get; init; }
}
