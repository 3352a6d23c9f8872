using GaugeActors.Devices;
using GaugeActors.Gauging;

namespace GaugeActors.Bays;

/// <summary>Keeps a bay's output pins in step with what it knows of its pack.</summary>
/// <remarks>It outlives the bay's restarts, so that one neither cuts the load nor forgets that a pack was hot.</remarks>
internal sealed class BayOutputs(GpioLines lines, BayPins pins, ChargingOptions limits, TimeProvider clock)
{
    private const long Off = long.MinValue;

    private ChargeGate _gate;
    private string? _packKey;
    private long _readAt, _renewedAt, _onSince = Off;
    private bool? _charger, _good, _low;

    /// <summary>Null if the bay has no charger to enable. One that could not be turned off is on, and keeps its share of the power.</summary>
    public ChargerState? Charger => pins.ChargerEnable is null ? null : _charger == true ? ChargerState.On : _gate.State;

    public bool FollowsPack => (pins.ChargerEnable ?? pins.BatteryGood ?? pins.BatteryLow) is not null;

    /// <summary>Numbers the requests for a share of the power budget.</summary>
    public int PowerRequest { get; private set; }

    /// <summary>When the lease was last renewed, if the charger is on. Any thread may ask.</summary>
    public long? OnSince => Volatile.Read(ref _onSince) is var since and not Off ? since : null;

    /// <summary>The age of the last reading that the pack has gauged. A second message about the same reading does not renew the lease.</summary>
    public TimeSpan SinceReading => clock.GetElapsedTime(_renewedAt);

    /// <summary>A pack has been found, or none. The load is held off only for a pack that is new.</summary>
    /// <param name="key">What tells this pack from the last, and does not change when it is named.</param>
    public void OnPackFound(string? key)
    {
        if (key is not null && key == _packKey)
            return;
        if (key is null || _packKey is not null)
        {
            Set(pins.BatteryGood, ref _good, false);
            Set(pins.BatteryLow, ref _low, false);
        }

        Apply(new ChargeGate { HasPack = key is not null, LacksAdapter = _gate.LacksAdapter, IsStopping = _gate.IsStopping });
        _packKey = key;
    }

    public void Grant(int request)
    {
        if (request == PowerRequest && _gate.State == ChargerState.PowerBudget)
            Apply(_gate with { LacksGrant = false });
    }

    /// <summary>A reading can turn the charger off at once. It is turned on only after the pack has gauged the reading, and stored it if need be.</summary>
    public void OnReading(Reading reading)
    {
        _readAt = clock.GetTimestamp();
        var next = _gate.At(reading.TemperatureC, limits) with
        {
            AwaitsOpenCircuit = reading.Report?.AwaitsOpenCircuit ?? false,
            SleepsThroughAdapter = pins.AdapterPresent is not null && reading.Report?.IsAsleep == true,
        };

        // Otherwise a grant of power would act on a reading that the pack has not stored.
        Apply(Wants(next) && !Wants(_gate) ? next with { IsLeaseOver = true } : next, mayTurnOn: false);
    }

    public void OnGauged(PackCondition pack)
    {
        if (pack.MeasuredAt != _gate.Pack?.MeasuredAt)
            _renewedAt = _readAt;
        Apply(_gate with { Pack = pack, IsLeaseOver = false });
        if (pack.Stale)
            return;
        if (!_gate.AwaitsOpenCircuit)
            Set(pins.BatteryGood, ref _good, true);
        Set(pins.BatteryLow, ref _low, pack.Level != ChargeLevel.Normal);
    }

    /// <summary>Returns whether the adapter has come or gone. A new adapter waits for a new reading.</summary>
    public bool PollAdapter()
    {
        var (lacked, lacks) = (_gate.LacksAdapter, pins.AdapterPresent is { } pin && !lines.Read(pin));
        Apply(_gate with { LacksAdapter = lacks, AwaitsOpenCircuit = _gate.AwaitsOpenCircuit || (lacked && !lacks) }, mayTurnOn: false);
        return lacks != lacked;
    }

    public void EndLease() => Apply(_gate with { IsLeaseOver = true });

    public void Stop() => Apply(_gate with { IsStopping = true });

    private static bool Wants(ChargeGate gate) => gate.State is ChargerState.On or ChargerState.PowerBudget;

    private void Apply(ChargeGate gate, bool mayTurnOn = true)
    {
        if (Wants(gate) && !Wants(_gate) && _charger != true && limits.BudgetW is not null)
            (gate, PowerRequest) = (gate with { LacksGrant = true }, PowerRequest + 1);

        _gate = gate;
        if (mayTurnOn || gate.State != ChargerState.On)
            Set(pins.ChargerEnable, ref _charger, gate.State == ChargerState.On);
        Volatile.Write(ref _onSince, _charger == true && pins.ChargerEnable is not null ? _renewedAt : Off);
    }

    private void Set(PinOptions? pin, ref bool? last, bool on)
    {
        if (last == on)
            return;
        lines.Write(pin, on);
        last = on;
    }
}
