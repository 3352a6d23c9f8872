using System.Runtime.Serialization;
using GaugeActors.Devices;

namespace GaugeActors.Uplink.Protocol;

/// <summary>One pack in one bay, from its first reading there to its latest. A stay is sent again as it goes on, and the furthest on wins.</summary>
[DataContract]
internal sealed record StayReport
{
    [DataMember(Order = 1)]
    public string PackId { get; init; } = "";

    /// <summary>Made by the station from when and where the pack went in, so that it is the same however often it is read from the journal, or from a backup of it.</summary>
    [DataMember(Order = 2)]
    public ulong Id { get; init; }

    /// <summary>The pack's stay before this one at the same station; 0 if there was none.</summary>
    [DataMember(Order = 3)]
    public ulong PreviousId { get; init; }

    /// <summary>Set by the hub, from the credential.</summary>
    [DataMember(Order = 4)]
    public string Station { get; init; } = "";

    [DataMember(Order = 5)]
    public string Bay { get; init; } = "";

    [DataMember(Order = 6)]
    public string Chip { get; init; } = "";

    /// <summary>When it was first read, in Unix milliseconds by the hub's clock.</summary>
    [DataMember(Order = 7)]
    public long StartedAtMs { get; init; }

    /// <summary>That time is from the station's monotonic clock, in a run that heard the hub's. Otherwise it is from the station's wall clock.</summary>
    [DataMember(Order = 8)]
    public bool IsTimeSure { get; init; }

    /// <summary>From its first reading to its latest.</summary>
    [DataMember(Order = 9)]
    public long DurationMs { get; init; }

    /// <summary>The pack has left, or the station has restarted and begun a new stay.</summary>
    [DataMember(Order = 10)]
    public bool HasEnded { get; init; }

    /// <summary>Counted from the first reading on. What the chip had counted while the pack was away is not in it.</summary>
    [DataMember(Order = 11)]
    public double ChargedAh { get; init; }

    [DataMember(Order = 12)]
    public double DischargedAh { get; init; }

    /// <summary>Null unless the pack's own chip counts while it is away.</summary>
    [DataMember(Order = 13)]
    public CounterSpan? Counters { get; init; }

    /// <summary>As at its latest reading.</summary>
    [DataMember(Order = 14)]
    public PackFigures? Figures { get; init; }

    /// <summary>It stands for all of the station's history of the pack that no longer has its events.</summary>
    [DataMember(Order = 15)]
    public bool IsSummary { get; init; }

    /// <summary>What the station had learned when the pack left: the state of a <see cref="PackExport"/>.</summary>
    [DataMember(Order = 16)]
    public byte[]? Learning { get; init; }

    /// <summary>What was flagged during it, in plain words.</summary>
    [DataMember(Order = 17)]
    public string[] Notes { get; init; } = [];

    /// <summary>The pack was given this id during the stay, and what was counted is now in that pack's. It is final, and leaves this stay with no charge.</summary>
    [DataMember(Order = 18)]
    public string? NamedAs { get; init; }

    public long EndedAtMs => StartedAtMs + DurationMs;
}

/// <summary>A chip's raw counters at both ends of a stay.</summary>
[DataContract]
internal sealed record CounterSpan
{
    [DataMember(Order = 1)]
    public Counters First { get; init; }

    [DataMember(Order = 2)]
    public Counters Last { get; init; }

    /// <summary>With the bay's gain in its charge for each count.</summary>
    [DataMember(Order = 3)]
    public CounterScale? Scale { get; init; }

    /// <summary>The sense resistor is wired backwards, so the two counters change places.</summary>
    [DataMember(Order = 4)]
    public bool IsReversed { get; init; }

    /// <summary>A clear was begun after the last reading, and not seen to end.</summary>
    [DataMember(Order = 5)]
    public bool MayBeCleared { get; init; }
}

/// <summary>What a station last showed of a pack.</summary>
[DataContract]
internal sealed record PackFigures
{
    [DataMember(Order = 1)]
    public float? SocPercent { get; init; }

    [DataMember(Order = 2)]
    public float? MarginPercent { get; init; }

    [DataMember(Order = 3)]
    public float? RemainingAh { get; init; }

    [DataMember(Order = 4)]
    public float? FullAh { get; init; }

    [DataMember(Order = 5)]
    public float? FullMarginAh { get; init; }

    [DataMember(Order = 6)]
    public float? CapacityAh { get; init; }

    [DataMember(Order = 7)]
    public float? DesignCapacityAh { get; init; }

    [DataMember(Order = 8)]
    public float? CapacityHealthPercent { get; init; }

    [DataMember(Order = 9)]
    public float? ResistanceHealthPercent { get; init; }

    [DataMember(Order = 10)]
    public float? VoltageV { get; init; }

    [DataMember(Order = 11)]
    public float? CurrentA { get; init; }

    [DataMember(Order = 12)]
    public float? TemperatureC { get; init; }

    [DataMember(Order = 13)]
    public int CycleCount { get; init; }

    [DataMember(Order = 14)]
    public bool IsCharged { get; init; }

    [DataMember(Order = 15)]
    public bool IsProvisional { get; init; }

    [DataMember(Order = 16)]
    public PullReason[] Flags { get; init; } = [];

    [DataMember(Order = 17)]
    public Alarm[] Alarms { get; init; } = [];
}
