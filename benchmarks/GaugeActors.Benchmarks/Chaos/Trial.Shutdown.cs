namespace GaugeActors.Benchmarks.Chaos;

// An orderly stop. As in a host, the actors are stopped when the station answers or when its time is up, and the pins are driven until then.
internal sealed partial class Trial
{
    public static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(25);

    private Shutdown? _shutdown;

    private void ShutDownCalmly(Slot slot)
    {
        if (!IsRunning)
            return;
        MendAll();
        Pass(Noticing + _random.NextDouble() * Update);
        if (_random.Next(3) == 0)
            InMidTransfer(slot, Any<Action>([Crash, () => Kill(slot), FailJournal, () => SwapKnown(slot)]), within: 60);
        ShutDown();
    }

    private void ShutDown()
    {
        if (!IsRunning)
            return;
        var unstored = _slots.Where(slot => slot.Heard is { Pack.IsAsleep: false } && slot.Pack is not null && _watchdog.Age(slot) <= Update).Select(slot => slot.Heard!.Value.Pack.Id);
        var shutdown = _shutdown = new Shutdown(_clock.Elapsed, [.. unstored.Where(_auditor.HasUnstoredCharge)]);
        _diary.Did(Array.Exists(_racks, rack => rack.Bus.IsHung) ? "shutdown with a hung bus" : "shutdown");
        _station.Post(new PowerDownStation(), _ => After(TimeSpan.Zero, () => EndShutdown(shutdown, wasAnswered: true)));
        After(ShutdownTimeout, () => EndShutdown(shutdown, wasAnswered: false));
    }

    private void EndShutdown(Shutdown shutdown, bool wasAnswered)
    {
        if (!ReferenceEquals(shutdown, _shutdown))
            return;
        NoteFaults();
        _diary.Did(wasAnswered ? "shutdown ends" : "shutdown ends by its time-out");

        // This is before the actors stop, which those of a hung bus never do.
        foreach (var slot in _slots.Where(slot => !slot.MayBeStuckOn && (slot.HasPin || !(slot.LastUnreachableAt >= shutdown.At || !slot.Rack.IsSound))))
            _diary.Check("shutdown: every charger is off", !slot.IsOn, () => $"{slot.Name} is on");

        var calm = _clock.Elapsed - shutdown.At + Noticing;
        if (IsCalmFor(calm) && _clock.Elapsed - _swappedAt > calm && !_slots.Any(slot => slot.LastUnreachableAt >= shutdown.At))
        {
            _diary.Check("shutdown: with no fault, it ends in time", wasAnswered, () => "the station did not answer");
            foreach (var id in shutdown.Unstored)
                _diary.Check("shutdown: all that was counted is stored", _auditor.StoredAt(id) >= shutdown.At, () => id);
        }

        CutPower();
        _station.Halt();
    }

    private void After(TimeSpan delay, Action action) => _clock.CreateTimer(_ => action(), null, delay, Timeout.InfiniteTimeSpan);

    /// <param name="At">When it was ordered.</param>
    /// <param name="Unstored">The packs that had charge to store then.</param>
    private sealed record Shutdown(TimeSpan At, string[] Unstored);
}
