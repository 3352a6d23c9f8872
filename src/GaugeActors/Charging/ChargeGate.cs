namespace GaugeActors.Charging;

/// <summary>What a bay knows that bears on its charger, and the one rule that follows. Whatever is unknown means off.</summary>
internal readonly record struct ChargeGate
{
    public bool HasPack { get; init; }

    /// <summary>The pack's last word since it was found; null before its first reading is stored.</summary>
    public PackStatus? Pack { get; init; }

    /// <summary>A gauge chip still needs its own open-circuit reading.</summary>
    public bool AwaitsOpenCircuit { get; init; }

    /// <summary>A gauge that should wake for the adapter has not woken yet.</summary>
    public bool SleepsThroughAdapter { get; init; }

    /// <summary>No fresh word has come for too long, or the chip has gone silent.</summary>
    public bool IsLapsed { get; init; }

    public bool LacksAdapter { get; init; }

    public bool LacksGrant { get; init; }

    public bool IsStopping { get; init; }

    public double? TemperatureC { get; private init; }

    /// <summary>Too cold or too hot, held until the pack is well inside the range again.</summary>
    public ChargerState? Climate { get; private init; }

    public ChargerState State => this switch
    {
        { IsStopping: true } => ChargerState.ShuttingDown,
        { HasPack: false } => ChargerState.NoPack,
        { LacksAdapter: true } => ChargerState.NoAdapter,
        { IsLapsed: true } or { Pack.Stale: true } => ChargerState.Stale,
        { Pack: null } or { AwaitsOpenCircuit: true } or { SleepsThroughAdapter: true } => ChargerState.AwaitingReading,
        { Pack.Quarantine: not null } => ChargerState.Quarantined,
        { TemperatureC: null } => ChargerState.NoTemperature,
        { Climate: { } climate } => climate,
        { Pack.IsFull: true } => ChargerState.Full,
        { LacksGrant: true } => ChargerState.PowerBudget,
        _ => ChargerState.On,
    };

    public ChargeGate At(double? temperatureC, ChargingOptions limits) => this with
    {
        TemperatureC = temperatureC,
        Climate = temperatureC is null ? Climate
            : temperatureC < limits.MinimumC + (Climate == ChargerState.TooCold ? limits.HysteresisK : 0) ? ChargerState.TooCold
            : temperatureC > limits.MaximumC - (Climate == ChargerState.TooHot ? limits.HysteresisK : 0) ? ChargerState.TooHot
            : null,
    };
}
