using System.Runtime.Serialization;
using GaugeActors.Gauging;
using GaugeActors.Gauging.Health;
using GaugeActors.Time;

namespace GaugeActors.Events;

[DataContract]
internal sealed record PackQuarantined : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public string Reason { get; init; } = "";

    [DataMember(Order = 3)]
    public string? By { get; init; }

    [DataMember(Order = 4)]
    public ulong HoldId { get; init; }
}

[DataContract]
internal sealed record PackReleased : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    /// <summary>The harmful events so far, which the operator has now seen.</summary>
    [DataMember(Order = 2)]
    public int Overheats { get; init; }

    [DataMember(Order = 3)]
    public int DeepDischarges { get; init; }

    /// <summary>It seemed to be wired backwards.</summary>
    [DataMember(Order = 4)]
    public bool WasBackwards { get; init; }

    [DataMember(Order = 5)]
    public string? By { get; init; }

    /// <summary>The holds that it ended.</summary>
    [DataMember(Order = 6)]
    public PackHold[] Ended { get; init; } = [];
}

/// <summary>The estimate was changed by hand, or by learning from the hub. No counter was read, so what maintenance may have done is still open.</summary>
[DataContract]
internal sealed record GaugeAdjusted : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public PackGauged Outcome { get; init; } = new();

    [DataMember(Order = 3)]
    public string? By { get; init; }

    /// <summary>The station whose learning was taken up; null if the charge was set by hand.</summary>
    [DataMember(Order = 4)]
    public string? LearnedAt { get; init; }
}

/// <summary>What another station learned, waiting for the pack's next reading. This is also the body of an export.</summary>
[DataContract]
internal sealed record LearningImported : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public GaugeState Gauge { get; init; } = new();

    [DataMember(Order = 3)]
    public Lifetime Lifetime { get; init; }

    [DataMember(Order = 4)]
    public CycleSummary[] Cycles { get; init; } = [];

    [DataMember(Order = 5)]
    public double DesignCapacityAh { get; init; }

    [DataMember(Order = 6)]
    public string? Quarantine { get; init; }

    [DataMember(Order = 7)]
    public AlarmRaised[] Alarms { get; init; } = [];

    [DataMember(Order = 8)]
    public VisitSummary[] Visits { get; init; } = [];

    [DataMember(Order = 9)]
    public string? By { get; init; }

    /// <summary>The id that its quarantine was given when it was imported.</summary>
    [DataMember(Order = 10)]
    public ulong HoldId { get; init; }
}
