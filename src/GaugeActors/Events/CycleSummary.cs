using System.Runtime.Serialization;

namespace GaugeActors;

/// <summary>A pack as it was when it completed a cycle. These are kept for good.</summary>
[DataContract]
public sealed record CycleSummary
{
    /// <summary>The cycle count then.</summary>
    [DataMember(Order = 1)]
    public int Cycle { get; init; }

    /// <summary>When that was.</summary>
    public DateTimeOffset At => DateTimeOffset.FromUnixTimeSeconds(UnixSeconds);

    /// <summary>The learned capacity.</summary>
    [DataMember(Order = 3)]
    public float? CapacityAh { get; init; }

    /// <summary>Its health by resistance.</summary>
    [DataMember(Order = 4)]
    public float? ResistanceHealthPercent { get; init; }

    /// <summary>Its last measured self-discharge.</summary>
    [DataMember(Order = 5)]
    public float? SelfDischargePercentPerDay { get; init; }

    /// <summary>The energy that it had delivered in all.</summary>
    [DataMember(Order = 6)]
    public float DischargedWh { get; init; }

    [DataMember(Order = 2)]
    internal long UnixSeconds { get; init; }

    /// <summary>The list, with a reading added if that completed a cycle.</summary>
    internal static CycleSummary[] Add(CycleSummary[] cycles, Events.PackGauged reading)
    {
        var cycle = reading.Chip?.Report.CycleCount ?? reading.Gauge.CycleCount;
        return cycle <= (cycles.Length == 0 ? 0 : cycles[^1].Cycle) ? cycles : [.. cycles, new CycleSummary
        {
            Cycle = cycle,
            UnixSeconds = reading.At.Utc.ToUnixTimeSeconds(),
            CapacityAh = (float?)reading.Gauge.Estimate?.CapacityAh,
            ResistanceHealthPercent = (float?)reading.Gauge.Estimate?.ResistanceHealthPercent,
            SelfDischargePercentPerDay = (float?)reading.Lifetime.Rest.PercentPerDay,
            DischargedWh = (float)reading.Lifetime.DischargedWh,
        }];
    }
}
