namespace GaugeActors.Bays;

/// <summary>What a bay knows that bears on its charger, and the one rule that follows. Whatever is unknown means off.</summary>
internal readonly record struct ChargeGate
{
    public bool HasPack { get; init; }

    /// <summary>The pack's latest stored condition; null until its first reading here is stored.</summary>
    public PackCondition? Pack { get; init; }

    /// <summary>A gauge chip still needs its own open-circuit reading.</summary>
    public bool AwaitsOpenCircuit { get; init; }

    /// <summary>A gauge that should wake for the adapter has not woken yet.</summary>
    public bool SleepsThroughAdapter { get; init; }

    /// <summary>No fresh reading has been stored for too long, or the chip has stopped answering.</summary>
    public bool IsLeaseOver { get; init; }

    public bool LacksAdapter { get; init; }

    public bool LacksGrant { get; init; }

    public bool IsStopping { get; init; }

    public double? TemperatureC { get; private init; }

    /// <summary>Too cold or too hot, held until the pack is well inside the range again.</summary>
    public ChargerState? TemperatureFault { get; private init; }

    public ChargerState State => this switch
    {
        { IsStopping: true } => ChargerState.ShuttingDown,
        { HasPack: false } => ChargerState.NoPack,
        { LacksAdapter: true } => ChargerState.NoAdapter,
        { IsLeaseOver: true } or { Pack.Stale: true } => ChargerState.Stale,
        { Pack: null } or { AwaitsOpenCircuit: true } or { SleepsThroughAdapter: true } => ChargerState.AwaitingReading,
        { Pack.Quarantine: not null } => ChargerState.Quarantined,
        { TemperatureC: null } => ChargerState.NoTemperature,
        { TemperatureFault: { } fault } => fault,
        { Pack.IsFull: true } => ChargerState.Full,
        { LacksGrant: true } => ChargerState.PowerBudget,
        _ => ChargerState.On,
    };

    public ChargeGate At(double? temperatureC, ChargingOptions limits) => this with
    {
        TemperatureC = temperatureC,
        TemperatureFault = temperatureC is null ? TemperatureFault
            : temperatureC < limits.MinimumC + (TemperatureFault == ChargerState.TooCold ? limits.HysteresisK : 0) ? ChargerState.TooCold
            : temperatureC > limits.MaximumC - (TemperatureFault == ChargerState.TooHot ? limits.HysteresisK : 0) ? ChargerState.TooHot
            : null,
    };
}
