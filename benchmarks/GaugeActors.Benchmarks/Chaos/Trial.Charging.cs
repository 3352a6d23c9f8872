using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

// Alarms, faulty chargers and changes of the budget.
internal sealed partial class Trial
{
    private const int OverTemperatureBit = 0x1000, OverChargedBit = 0x8000;

    // Half of the bays have only an enable pin. The rest have a charger with set-points, with or without a pin.
    private void AddCharger(Slot slot)
    {
        var (bay, kind) = (slot.Bay, _random.Next(4));
        if (kind > 0)
            (bay.Options.ChargerW, bay.Options.Pins.ChargerEnable) = (ChargerWatch.FixedChargerW, new() { Write = on => _watchdog.Write(slot, on) });
        if (kind < 2)
            (bay.Options.Mux is null ? bay.AddOwnCharger() : bay.AddCharger()).Changed += _chargers.Check;
        slot.Switch(false);
    }

    private void TakeChargingStep()
    {
        var slot = Any(_slots);
        Any<Action>([() => Harm(slot), () => Harm(slot), () => Heal(slot), () => Heal(slot), () => SpoilCharger(slot), ChangeBudget])();
    }

    private void Harm(Slot slot)
    {
        if (slot.Pack is not { Cell: ModelCell cell } pack)
            return;
        var (name, harm) = Any<(string, Action)>(
        [
            ("alarm: overheated", () => cell.SetTemperature(64)),
            ("alarm: over-voltage", () => cell.ForceCellVoltage(4.45)),
            ("alarm: too deep", () => cell.ForceCellVoltage(1.4)),
            pack is SimulatedSbs sbs ? ("alarm: the pack's own", () => sbs.AlarmBits = Any([OverTemperatureBit, OverChargedBit])) : ("alarm: over-voltage", () => cell.ForceCellVoltage(4.6)),
        ]);
        _diary.Did(name, slot.Name);
        harm();
    }

    private void Heal(Slot slot)
    {
        if (slot.Pack is not { Cell: ModelCell cell } pack)
            return;
        _diary.Did("alarm ended, and pack released", slot.Name);
        cell.SetTemperature(25);
        cell.ForceCellVoltage(null);
        cell.CatchUp();
        (pack as SimulatedSbs)?.AlarmBits = 0;
        if (IsRunning && slot.Heard?.Pack is { } heard)
            _station.Tell(new ReleasePack(heard.Id));
    }

    // Nothing can stop a charger that ignores its set-points but an enable pin.
    private void SpoilCharger(Slot slot)
    {
        if (slot.Bay.Charger is not { } charger)
            return;
        var ignores = slot.HasPin && _random.Next(2) == 0;
        _diary.Did(ignores ? "charger ignores its set-points" : "charger falls silent", slot.Name);
        if (ignores)
            charger.StuckAtA = 1.9;
        else
            charger.IsSilent = true;
    }

    private void ChangeBudget()
    {
        if (!IsRunning)
            return;
        _chargers.BudgetW = Any([0, 3, 6, 10, 10]);
        _diary.Did("budget changed", _chargers.BudgetW);
        _station.Tell(new SetPowerBudget(_chargers.BudgetW));
    }

    private void MendChargers()
    {
        foreach (var charger in _slots.Select(slot => slot.Bay.Charger).OfType<SimulatedCharger>())
            (charger.IsSilent, charger.StuckAtA) = (false, null);
    }

    private void NoteUnreachableChargers()
    {
        foreach (var slot in _slots)
        {
            if (slot.Bay.Charger is { } charger && (!_watchdog.IsHostUp || charger.IsSilent || (charger.IsOnBus && slot.Rack.Bus is ({ IsBroken: true } or { IsHung: true } or { StuckAt: not null } or { IsInBurst: true }))))
                slot.LastUnreachableAt = _clock.Elapsed;
        }
    }
}
