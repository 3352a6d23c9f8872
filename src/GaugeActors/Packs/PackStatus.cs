using GaugeActors.Bays;
using GaugeActors.Devices;
using GaugeActors.Gauging;

namespace GaugeActors;

/// <summary>One pack, as last measured. Positive current charges; null is unknown.</summary>
public sealed record PackStatus
{
    /// <summary>Its identity, which follows it from bay to bay.</summary>
    public required string Id { get; init; }

    /// <summary>The bay that holds it; null when it is absent.</summary>
    public string? Bay { get; init; }

    /// <summary>In a fleet, the station of that bay.</summary>
    public string? Station { get; init; }

    /// <summary>The figures are old: the pack is absent, or could not be read.</summary>
    public bool Stale { get; init; }

    /// <summary>When it was last read.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>Relative state of charge: remaining over full.</summary>
    public double? SocPercent { get; init; }

    /// <summary>Charge deliverable from now, at the expected load and the present temperature.</summary>
    public double? RemainingAh { get; init; }

    /// <summary>Charge deliverable from full, at the same load and temperature.</summary>
    public double? FullAh { get; init; }

    /// <summary>The true <see cref="FullAh"/> lies within this distance 95 % of the time. It grows while the pack is away.</summary>
    public double? FullMarginAh { get; init; }

    /// <summary>Charge missing from a full pack.</summary>
    public double? DepthAh { get; init; }

    /// <summary>The true depth lies within this distance 95 % of the time.</summary>
    public double? DepthMarginAh { get; init; }

    /// <summary>The learned capacity at a light load and room temperature.</summary>
    public double? CapacityAh { get; init; }

    /// <summary>Model only: the energy in the remaining charge.</summary>
    public double? RemainingWh { get; init; }

    /// <summary>The learned capacity against a new pack's. When counting, it is null until a capacity has been learned.</summary>
    public double? CapacityHealthPercent { get; init; }

    /// <summary>Model only: a new pack's resistance against this one's, so 50 when it has doubled.</summary>
    public double? ResistanceHealthPercent { get; init; }

    /// <summary>Model only: the profile in use; null while several are possible, or none fits.</summary>
    public string? Profile { get; init; }

    /// <summary>How near it is to empty. This only worsens until it is charged.</summary>
    public ChargeLevel Level { get; init; }

    /// <summary>The design capacity.</summary>
    public double? DesignCapacityAh { get; init; }

    /// <summary>The voltage across the pack.</summary>
    public double? VoltageV { get; init; }

    /// <summary>The voltage that the cell's model expects across the pack; null when no model is in use.</summary>
    public double? ModelVoltageV { get; init; }

    /// <summary>The recent average current.</summary>
    public double? CurrentA { get; init; }

    /// <summary>The temperature.</summary>
    public double? TemperatureC { get; init; }

    /// <summary>The highest temperature seen.</summary>
    public double? MaxTemperatureC { get; init; }

    /// <summary>Which way charge is moving.</summary>
    public Flow Flow { get; init; }

    /// <summary>It reached full, and little has been drawn since.</summary>
    public bool IsFull { get; init; }

    /// <summary>It reached empty, and little has been put in since.</summary>
    public bool IsEmpty { get; init; }

    /// <summary>Time to full while charging.</summary>
    public double? SecondsToFull { get; init; }

    /// <summary>Time until it is charged enough to be handed out: 0 once it is, and null if it is not being charged.</summary>
    public double? SecondsToReady { get; init; }

    /// <summary>Time to empty while discharging.</summary>
    public double? SecondsToEmpty { get; init; }

    /// <summary>Run time at each named load, while the pack is in a bay.</summary>
    public IReadOnlyDictionary<string, double>? RunSeconds { get; init; }

    /// <summary>Cycles so far.</summary>
    public int CycleCount { get; init; }

    /// <summary>Charge counted in since we first met it. It never falls.</summary>
    public double ChargedAh { get; init; }

    /// <summary>Charge counted out since we first met it. It never falls.</summary>
    public double DischargedAh { get; init; }

    /// <summary>The chip that it was last read through.</summary>
    public string? Chip { get; init; }

    /// <summary>What its memory holds; null if it has none.</summary>
    public MemoryState? Memory { get; init; }

    /// <summary>Who made it, if it says.</summary>
    public ManufacturerData? Manufacturer { get; init; }

    /// <summary>Beside a chip that gauges by itself: our model's state of charge, if the cell has a profile.</summary>
    public double? ModelSocPercent { get; init; }

    /// <summary>The pack's own percentage, if it has a BMS or a chip that gauges by itself, whether or not that is the one shown.</summary>
    public double? ReportedSocPercent { get; init; }

    /// <summary>The chip's state of charge and the model's are too far apart for both to be right.</summary>
    public bool GaugesDisagree { get; init; }

    /// <summary>The chip needs an open-circuit reading, so the charger and the load should stay off.</summary>
    public bool AwaitsOpenCircuit { get; init; }

    /// <summary>The chip sleeps to save power, and the figures are those of its last wake.</summary>
    public bool IsAsleep { get; init; }

    /// <summary>The margin of <see cref="SocPercent"/>, in points.</summary>
    public double? MarginPercent { get; init; }

    /// <summary>Its id is provisional, until the operator names it.</summary>
    public bool IsProvisional { get; init; }

    /// <summary>Why it is quarantined; null if it is not.</summary>
    public string? Quarantine { get; init; }

    /// <summary>The reasons to pull it.</summary>
    public IReadOnlyList<PullReason> Flags { get; init; } = [];

    /// <summary>When its reservation expires; null if it has none.</summary>
    public DateTimeOffset? ReservedUntil { get; init; }

    /// <summary>Who it is reserved for, if the caller said.</summary>
    public string? ReservedFor { get; init; }

    /// <summary>It is known to hold enough to be handed out.</summary>
    public bool IsCharged { get; init; }

    /// <summary>The voltage of each cell, in the pack's order; null if it does not report them.</summary>
    public IReadOnlyList<double>? CellVoltagesV { get; init; }

    /// <summary>Each of its temperatures, in the pack's order; null if it does not report them.</summary>
    public IReadOnlyList<double>? TemperaturesC { get; init; }

    /// <summary>The cell that limits it; null if its cells are alike, or it does not report them.</summary>
    public WeakCell? WeakCell { get; init; }

    /// <summary>What is wrong now, by its own report or by our limits.</summary>
    public IReadOnlyList<Alarm> Alarms { get; init; } = [];

    /// <summary>The alarms that may have damaged it. They stop charging and handing out, in any bay, until it is released.</summary>
    public IReadOnlyList<Alarm> LastingAlarms { get; init; } = [];

    /// <summary>Whether it may be charged now, and how hard.</summary>
    public ChargingDecision Charging { get; init; } = ChargingDecision.Absent;

    /// <summary>It can be handed out now.</summary>
    public bool IsReady => IsCharged && WhyNotReady is null;

    /// <summary>Why it can't; null if it can.</summary>
    public string? WhyNotReady => this switch
    {
        { Bay: null } => "it is in no bay",
        { Stale: true } => "its figures are stale",
        { Quarantine: not null } => "it is quarantined",
        { Flags.Count: > 0 } => "it is flagged to be pulled",
        { Alarms.Count: > 0 } or { Charging.State: ChargerState.Alarm } => "it has an alarm",
        { ReservedUntil: not null } => "it is reserved",
        { IsCharged: false } => WhyNotCharged,
        _ => null,
    };

    /// <summary>The limits that <see cref="IsCharged"/> was judged by.</summary>
    internal (double ReadyPercent, double MarginPercent)? ReadyLimits { get; init; }

    // Each figure is rounded away from its limit, so that the two never read the same.
    private string WhyNotCharged => (SocPercent, MarginPercent, ReadyLimits) switch
    {
        ({ } percent, _, { } limits) when percent < limits.ReadyPercent =>
            FormattableString.Invariant($"{Math.Min(Math.Round(percent), Math.Ceiling(limits.ReadyPercent) - 1):F0} % charged; {limits.ReadyPercent:0.#} % is needed"),
        (_, { } margin, { } limits) when margin > limits.MarginPercent =>
            FormattableString.Invariant($"its charge is known only to ± {Math.Ceiling(margin):F0} points; ± {limits.MarginPercent:0.#} is needed"),
        (null, _, _) => "its charge is not known",
        _ => "it is not known to be charged enough",
    };

    /// <summary>Adds what its bay has decided. A bay that has yet to hear that the pack is stale or quarantined is overruled.</summary>
    internal PackStatus With(BayCharging? bay)
    {
        var (decision, alarms) = bay?.PackId == Id ? (bay.Decision, bay.Alarms) : (ChargeGate.AwaitingReading, []);
        decision = !decision.Allowed ? decision : Stale ? ChargeGate.Stale : Quarantine is not null ? ChargeGate.Quarantined(Quarantine) : decision;
        return decision == Charging && alarms.SequenceEqual(Alarms) ? this : this with { Charging = decision, Alarms = alarms };
    }
}

/// <summary>What subscribers get each time a pack is read, goes stale, arrives or leaves. All of it is already stored.</summary>
/// <param name="Pack">The pack now.</param>
/// <param name="Findings">What the gauge concluded from this reading; usually nothing.</param>
public sealed record PackUpdate(PackStatus Pack, IReadOnlyList<Finding> Findings);
