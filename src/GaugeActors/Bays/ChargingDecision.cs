namespace GaugeActors;

/// <summary>Whether a pack may be charged now, and how hard. It is for the whole pack, whether or not its bay has a charger of ours.</summary>
public sealed record ChargingDecision
{
    /// <summary>It may be charged.</summary>
    public bool Allowed => State == ChargerState.On;

    /// <summary>Why it may not, in plain words with the numbers; null when it may.</summary>
    public string? Reason { get; init; }

    /// <summary>The most current; 0 when it may not be charged.</summary>
    public double LimitA { get; init; }

    /// <summary>The most voltage across the pack; 0 when it may not be charged.</summary>
    public double LimitV { get; init; }

    /// <summary>The kind of reason, for a program to act on.</summary>
    public ChargerState State { get; init; }

    /// <summary>What sets <see cref="LimitA"/>, in plain words; null when it may not be charged.</summary>
    public string? LimitedBy { get; init; }

    internal static ChargingDecision Absent { get; } = new() { State = ChargerState.NoPack, Reason = "It is in no bay." };
}
