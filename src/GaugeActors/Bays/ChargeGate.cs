using GaugeActors.Devices.Safety;
using static System.FormattableString;

namespace GaugeActors.Bays;

/// <summary>What a bay knows that bears on charging, and the one decision that follows. Whatever is unknown means off.</summary>
/// <param name="Options">The station's settings.</param>
/// <param name="Bay">The bay's, for its charger.</param>
internal sealed record ChargeGate(ChargingOptions Options, BayOptions Bay)
{
    // The charge stops when a cell is this far above its full voltage, and goes on when it is back at that voltage.
    private const double HighStopV = 0.05;

    // A pack at its target is topped up when it has lost this many points.
    private const double TargetHysteresis = 2;

    // A share of under this many taper currents is of no use: the gauge would take so small a current for the end of the charge.
    private const double LeastTapers = 2.5;

    // The voltage limit moves a little at each reading. A charger with set-points trims its current for that, and does not stop.
    private const double LeastShareTolerance = 0.9;

    // At the full voltage, the current falls by itself. The bay then asks only for this factor of it, and this C-rate more.
    private const double NearFullV = 0.03, TaperHeadroom = 1.25, TaperHeadroomRate = 0.05;

    public static ChargingDecision AwaitingReading { get; } = Off(ChargerState.AwaitingReading, "It is waiting for a reading with the charger off.");

    public static ChargingDecision Stale { get; } = Off(ChargerState.Stale, "It has not been read lately.");

    /// <summary>Null if no pack is there.</summary>
    public SafetyLimits? Limits { get; init; }

    /// <summary>The pack's latest condition; null until its first reading here is gauged.</summary>
    public PackCondition? Pack { get; private init; }

    /// <summary>Its latest reading or voltage check.</summary>
    public Vitals? Vitals { get; private init; }

    /// <summary>The alarms that stop the charge, in plain words.</summary>
    public string? Alarm { get; init; }

    /// <summary>A gauge chip still needs its own open-circuit reading.</summary>
    public bool AwaitsOpenCircuit { get; init; }

    /// <summary>A gauge that should wake for the adapter has not woken yet.</summary>
    public bool SleepsThroughAdapter { get; init; }

    /// <summary>A reading has removed the reason to be off. The charger waits until the pack has gauged a new one.</summary>
    public bool AwaitsGauging { get; init; }

    /// <summary>No fresh reading has been gauged for too long, or the chip has stopped answering.</summary>
    public bool IsLeaseOver { get; init; }

    /// <summary>A voltage check is overdue, as when the bus hangs.</summary>
    public bool IsUnchecked { get; init; }

    public bool LacksAdapter { get; init; }

    public bool IsStopping { get; init; }

    public string? ChargerFault { get; init; }

    /// <summary>The bay's share of the power budget.</summary>
    public double ShareW { get; init; } = double.PositiveInfinity;

    /// <summary>Nothing but the power budget stands in the way.</summary>
    public bool WantsPower => Refusal() is null;

    /// <summary>The energy that the pack lacks to be handed out. It is taken at the full voltage, because charging raises the measured one.</summary>
    public double? WhToReady => Pack?.AhToReady * Vitals?.Series * Limits?.Cell.FullVoltage;

    // These are held until the pack is well inside the limit again.
    public bool IsAtTarget { get; private init; }

    private ChargerState? TemperatureFault { get; init; }

    private bool IsCellHigh { get; init; }

    private bool HasAskedForCharge { get; init; }

    private bool LacksVoltage { get; init; }

    public static ChargingDecision Quarantined(string why) => Off(ChargerState.Quarantined, $"It is quarantined: {why}");

    public ChargeGate After(Vitals pack) => this with
    {
        Vitals = pack,
        LacksVoltage = pack.Highest is null && (LacksVoltage || Vitals?.Highest is not null || Bay.Voltage is not null),
        HasAskedForCharge = HasAskedForCharge || pack.Reading.RequestedVoltageV > 0,
        IsCellHigh = pack.Highest is { } high ? high.Volts > Limits!.Cell.FullVoltage + (IsCellHigh ? 0 : HighStopV) : IsCellHigh,
        TemperatureFault = TemperatureFaultOf(pack),
        AwaitsGauging = AwaitsGauging || (TemperatureFault is not null && TemperatureFaultOf(pack) is null),
    };

    public ChargeGate After(PackCondition pack) => this with
    {
        Pack = pack,
        IsAtTarget = Options.TargetPercent < 100 && !(pack.AhToReady > 0) && pack.SocPercent >= Options.TargetPercent - (IsAtTarget ? TargetHysteresis : 0),
    };

    public ChargingDecision Decide()
    {
        if (Refusal() is { } refusal)
            return refusal;

        var (limit, volts) = Unshared();
        if (ShareW < Demand(limit.Amps, volts).LeastW * (Bay.Charger is null ? 1 : LeastShareTolerance))
            return Off(ChargerState.PowerBudget, "It waits its turn in the power budget.");
        limit = limit.AtMost(ShareW * Bay.Charger?.Efficiency / volts, "the power budget");
        return new ChargingDecision { State = ChargerState.On, LimitA = RoundDown(limit.Amps), LimitV = volts, LimitedBy = limit.Cause };
    }

    /// <summary>The power that the bay could use, and the least that is of use to it.</summary>
    public (double WantedW, double LeastW) Demand() => WantsPower && Unshared() is var (limit, volts) ? Demand(limit.Amps, volts) : default;

    private static ChargingDecision Off(ChargerState state, string reason) => new() { State = state, Reason = reason };

    // To a thousandth, as chargers take them. The small term keeps 1.4 from becoming 1.399.
    private static double RoundDown(double value) => Math.Floor(value * 1000 + 1e-6) / 1000;

    private ChargerState? TemperatureFaultOf(Vitals pack) => pack.HottestC is null ? TemperatureFault
        : pack.HottestC > Options.MaximumC - (TemperatureFault == ChargerState.TooHot ? Options.HysteresisK : 0) ? ChargerState.TooHot
        : pack.ColdestC < Options.MinimumC + (TemperatureFault == ChargerState.TooCold ? Options.HysteresisK : 0) ? ChargerState.TooCold
        : null;

    private ChargingDecision? Refusal() => this switch
    {
        { IsStopping: true } => Off(ChargerState.ShuttingDown, "The station is stopping."),
        { Limits: null } => ChargingDecision.Absent,
        { Alarm: { } alarm } => Off(ChargerState.Alarm, alarm),
        { LacksAdapter: true } => Off(ChargerState.NoAdapter, "The adapter is not plugged in."),
        { IsLeaseOver: true } or { IsUnchecked: true } or { Pack.Stale: true } => Stale,
        { Pack: null } or { Vitals: null } or { AwaitsOpenCircuit: true } or { SleepsThroughAdapter: true } or { AwaitsGauging: true } => AwaitingReading,
        { Pack.Quarantine: { } why } => Quarantined(why),
        { Pack.Hold: { } hold } => Off(ChargerState.Flagged, hold),
        { LacksVoltage: true } => Off(ChargerState.Stale, "Its voltage is not known."),
        { Vitals.HottestC: null } => Off(ChargerState.NoTemperature, "Its temperature is not known."),
        { TemperatureFault: ChargerState.TooHot } =>
            Off(ChargerState.TooHot, Invariant($"It is at {Vitals.HottestC:F0} °C; charging resumes at {Options.MaximumC - Options.HysteresisK:0.#} °C.")),
        { TemperatureFault: ChargerState.TooCold } =>
            Off(ChargerState.TooCold, Invariant($"It is at {Vitals.ColdestC:F0} °C; charging resumes at {Options.MinimumC + Options.HysteresisK:0.#} °C.")),
        { Pack.IsFull: true } => Off(ChargerState.Full, "It is full."),
        { IsCellHigh: true } => Off(ChargerState.CellHigh, Invariant($"{Vitals.Highest}; charging resumes at {Limits.Cell.FullVoltage:F2} V.")),
        { Vitals.Reading.IsChargeSwitchOn: false } => Off(ChargerState.PackRefuses, "The pack has opened its charge switch."),
        { Vitals.Reading: { RequestedCurrentA: <= 0 } or { RequestedVoltageV: <= 0 } } => Off(ChargerState.PackRefuses, "The pack asks for no charge."),
        { HasAskedForCharge: true, Vitals.Reading: { RequestedCurrentA: null, RequestedVoltageV: null } } =>
            Off(ChargerState.PackRefuses, "The pack no longer says what charge it wants."),
        { IsAtTarget: true } => Off(ChargerState.AtTarget, Invariant($"It is at {Pack.SocPercent:F0} %; the target is {Options.TargetPercent:0.#} %.")),
        { ChargerFault: { } fault } => Off(ChargerState.ChargerFault, fault),
        _ => null,
    };

    private (ChargeLimit Limit, double Volts) Unshared() =>
        (ChargeLimit.Current(Vitals!, Limits!, Options).AtMost(Bay.Charger?.MaxCurrentA, "the charger"), RoundDown(ChargeLimit.Voltage(Vitals!, Limits!)));

    private (double WantedW, double LeastW) Demand(double amps, double volts)
    {
        if (Bay.Charger is not { } charger)
            return (Bay.ChargerW ?? 0, Bay.ChargerW ?? 0);

        var (cell, flowing) = (Limits!.Cell, Vitals!.Reading.CurrentA ?? Pack!.CurrentA);
        var least = Math.Min(amps, LeastTapers * cell.TaperCurrentA);
        if (flowing > cell.TaperCurrentA && Vitals.Highest?.Volts >= cell.FullVoltage - NearFullV)
            amps = Math.Clamp(TaperHeadroom * flowing.Value + TaperHeadroomRate * cell.CapacityAh, least, amps);
        return (amps * volts / charger.Efficiency, least * volts / charger.Efficiency);
    }
}
