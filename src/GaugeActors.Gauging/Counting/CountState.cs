using System.Runtime.Serialization;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Counting;

/// <summary>The counting method's state. The model keeps it up to date too, for the pack's memory and for a change of method.</summary>
[DataContract]
internal readonly record struct CountState
{
    /// <summary>The margin of a level taken from a pack's memory, as a share of capacity.</summary>
    public const double SavedMargin = 0.05;

    /// <summary>The learned capacity at a light load and room temperature.</summary>
    [DataMember(Order = 1)]
    public double CapacityAh { get; init; }

    /// <summary>Charge left, before load and temperature compensation; null until it is first estimated.</summary>
    [DataMember(Order = 2)]
    public double? RemainingAh { get; init; }

    /// <summary>Charge counted out since full. Unlike the remaining charge, it does not depend on the learned capacity.</summary>
    [DataMember(Order = 3)]
    public double DepthAh { get; init; }

    [DataMember(Order = 4)]
    public double MarginAh { get; init; }

    /// <summary>The state of charge came from a voltage assumed to be at rest. The next current reading confirms or refutes that.</summary>
    [DataMember(Order = 5)]
    public bool RestAssumed { get; init; }

    [DataMember(Order = 6)]
    public Learning Learning { get; init; }

    /// <summary>The charger was disabled while that voltage was read.</summary>
    [DataMember(Order = 7)]
    public bool ChargerWasOff { get; init; }

    /// <summary>Counting only; null without cell voltages. With them, the count is the highest cell's.</summary>
    [DataMember(Order = 8)]
    public CellSpread? Cells { get; init; }

    /// <summary>Counting only: the margin of the capacity; null until a discharge or time away has changed it.</summary>
    [DataMember(Order = 9)]
    public double? CapacityMarginAh { get; init; }

    /// <summary>Counting only: the charge that was missing when the state of charge was last known. A wrong capacity moves it in step with what was counted since.</summary>
    [DataMember(Order = 10)]
    public double LevelDepthAh { get; init; }

    /// <summary>Counting only: the part of the depth that was not counted, but taken as a share of the capacity. It is as doubtful as the capacity.</summary>
    [DataMember(Order = 11)]
    public double InferredDepthAh { get; init; }

    public static CountState From(SavedVariables? saved, Cell cell, ref Findings findings)
    {
        var count = new CountState { CapacityAh = saved?.CapacityAh ?? cell.CapacityAh };
        if (saved?.RemainingAh is not { } remaining)
            return count;

        findings.Add(FindingKind.Estimated, $"Took {remaining:F3} of {saved.CapacityAh:F3} Ah from the pack's memory.");
        var learning = saved.LearningDischargeAh is { } discharged
            ? Learning.FromFull with { DischargedAh = discharged, SelfDischargeAh = saved.LearningSelfDischargeAh }
            : default;
        return count.WithLevelFromElsewhere(Math.Clamp(remaining, 0, count.CapacityAh), SavedMargin * count.CapacityAh) with { Learning = learning };
    }

    /// <summary>What was learned of the pack, without its state of charge.</summary>
    public CountState Learned() => new() { CapacityAh = CapacityAh, CapacityMarginAh = CapacityMarginAh, Cells = Cells };

    /// <summary>Sets a level that is known as a share of the capacity: full, empty, a resting voltage, or an operator's word.</summary>
    public CountState WithLevel(double remainingAh, double marginAh) => this with
    {
        RemainingAh = remainingAh,
        DepthAh = CapacityAh - remainingAh,
        LevelDepthAh = CapacityAh - remainingAh,
        InferredDepthAh = CapacityAh - remainingAh,
        MarginAh = marginAh,
        RestAssumed = false,
    };

    /// <summary>Sets a level that another count arrived at. That may have begun anywhere, even at full.</summary>
    public CountState WithLevelFromElsewhere(double remainingAh, double marginAh) => WithLevel(remainingAh, marginAh) with { LevelDepthAh = 0 };

    public CountState Add(double ah, double addedMarginAh) => this with
    {
        RemainingAh = RemainingAh is { } remaining ? Math.Clamp(remaining + ah, 0, CapacityAh) : null,
        DepthAh = Math.Max(0, DepthAh - ah),
        MarginAh = Math.Min(MarginAh + addedMarginAh, CapacityAh),
    };
}
