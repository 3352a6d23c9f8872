using GaugeActors.Bays;
using GaugeActors.Devices;
using GaugeActors.Hub.Ledger;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Queries;

/// <summary>When one id was last in two places at once, and where.</summary>
internal sealed record TwoPlaces(DateTimeOffset At, IReadOnlyList<string> Stations);

/// <summary>A pack as the hub knows it, under the names of <see cref="PackStatus"/>. What stations don't send is null.</summary>
internal sealed record FleetPack
{
    public required string Id { get; init; }

    /// <summary>Where it was last seen; null if it is quarantined, and no station has reported it.</summary>
    public string? Station { get; init; }

    /// <summary>Null once it has left.</summary>
    public string? Bay { get; init; }

    /// <summary>It has left, or its station is offline.</summary>
    public bool Stale { get; init; }

    public DateTimeOffset? MeasuredAt { get; init; }

    public float? SocPercent { get; init; }

    public float? MarginPercent { get; init; }

    public float? RemainingAh { get; init; }

    public float? FullAh { get; init; }

    public float? FullMarginAh { get; init; }

    public float? CapacityAh { get; init; }

    public float? DesignCapacityAh { get; init; }

    public float? CapacityHealthPercent { get; init; }

    public float? ResistanceHealthPercent { get; init; }

    public float? VoltageV { get; init; }

    public float? CurrentA { get; init; }

    public float? TemperatureC { get; init; }

    public IReadOnlyList<double>? CellVoltagesV { get; init; }

    public IReadOnlyList<double>? TemperaturesC { get; init; }

    public int? CycleCount { get; init; }

    /// <summary>Counted since the fleet first met it.</summary>
    public double ChargedAh { get; init; }

    public double DischargedAh { get; init; }

    public int Stays { get; init; }

    public string? Chip { get; init; }

    public bool IsProvisional { get; init; }

    public bool IsCharged { get; init; }

    /// <summary>The reasons of the holds that stand.</summary>
    public string? Quarantine { get; init; }

    public IReadOnlyList<PullReason> Flags { get; init; } = [];

    public IReadOnlyList<Alarm> Alarms { get; init; } = [];

    /// <summary>Null when only its station can say.</summary>
    public ChargingDecision? Charging => Bay is null ? ChargingDecision.Absent : Quarantine is null ? null : ChargeGate.Quarantined(Quarantine);

    public TwoPlaces? InTwoPlaces { get; init; }

    public static FleetPack Of(string id, PackLedger ledger, bool isStationOnline, IEnumerable<Hold> standing)
    {
        var (stay, figures) = (ledger.Latest, ledger.Latest?.Figures);
        return new FleetPack
        {
            Id = id,
            Station = stay?.Station,
            Bay = stay is { HasEnded: false } ? stay.Bay : null,
            Stale = stay is not { HasEnded: false } || !isStationOnline,
            MeasuredAt = stay is null ? null : DateTimeOffset.FromUnixTimeMilliseconds(stay.EndedAtMs),
            SocPercent = figures?.SocPercent,
            MarginPercent = figures?.MarginPercent,
            RemainingAh = figures?.RemainingAh,
            FullAh = figures?.FullAh,
            FullMarginAh = figures?.FullMarginAh,
            CapacityAh = figures?.CapacityAh,
            DesignCapacityAh = figures?.DesignCapacityAh,
            CapacityHealthPercent = figures?.CapacityHealthPercent,
            ResistanceHealthPercent = figures?.ResistanceHealthPercent,
            VoltageV = figures?.VoltageV,
            CurrentA = figures?.CurrentA,
            TemperatureC = figures?.TemperatureC,
            CycleCount = figures?.CycleCount,
            ChargedAh = ledger.ChargedAh,
            DischargedAh = ledger.DischargedAh,
            Stays = ledger.Stays,
            Chip = stay?.Chip,
            IsProvisional = figures?.IsProvisional == true,
            IsCharged = figures?.IsCharged == true,
            Quarantine = standing.OrderBy(hold => hold.AtMs).Select(hold => hold.Reason).Distinct().ToList() is [_, ..] reasons ? string.Join("; ", reasons) : null,
            Flags = figures?.Flags ?? [],
            Alarms = stay is { HasEnded: false } ? figures?.Alarms ?? [] : [],
            InTwoPlaces = ledger.TwinAtMs > 0 ? new TwoPlaces(DateTimeOffset.FromUnixTimeMilliseconds(ledger.TwinAtMs), ledger.TwinStations) : null,
        };
    }
}
