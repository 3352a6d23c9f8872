using System.Runtime.Serialization;

namespace GaugeActors.Gauging;

/// <summary>What a pack carries in its own memory, so that any host can take up its gauging.</summary>
[DataContract]
public sealed record SavedVariables
{
    /// <summary>The learned capacity.</summary>
    [DataMember(Order = 1)]
    public double CapacityAh { get; init; }

    /// <summary>Charge left, before temperature and load compensation; null if it can't be trusted.</summary>
    [DataMember(Order = 2)]
    public double? RemainingAh { get; init; }

    /// <summary>Cycles so far.</summary>
    [DataMember(Order = 3)]
    public int CycleCount { get; init; }

    /// <summary>Discharge towards the next cycle.</summary>
    [DataMember(Order = 4)]
    public double CycleProgressAh { get; init; }

    /// <summary>The highest temperature seen.</summary>
    [DataMember(Order = 5)]
    public double? MaxTemperatureC { get; init; }

    /// <summary>Discharge since full, if that discharge can still teach the capacity; otherwise null.</summary>
    [DataMember(Order = 6)]
    public double? LearningDischargeAh { get; init; }

    /// <summary>The part of that discharge that is estimated self-discharge.</summary>
    [DataMember(Order = 7)]
    public double LearningSelfDischargeAh { get; init; }

    internal void Check()
    {
        Require.Positive(CapacityAh);
        Require.Finite(RemainingAh);
        Require.NotNegative(CycleCount);
        Require.NotNegative(CycleProgressAh);
        Require.Finite(MaxTemperatureC);
        Require.Finite(LearningDischargeAh);
        Require.NotNegative(LearningSelfDischargeAh);
    }
}
