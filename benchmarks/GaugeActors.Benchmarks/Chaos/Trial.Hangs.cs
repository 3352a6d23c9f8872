namespace GaugeActors.Benchmarks.Chaos;

// A transfer that does not return for long, or until the host has stopped. The schedule goes on from within it.
internal sealed partial class Trial
{
    private static readonly TimeSpan StuckAfter = TimeSpan.FromSeconds(10);

    private TimeSpan _hungAt;

    private void Hang(Rack rack)
    {
        if (!IsRunning || rack.Bus.IsHung)
            return;
        var (isAlone, hasHung) = (_random.Next(3) == 0, false);
        if (isAlone)
            MendAll();

        // Most transfers are probes, so half of the hangs wait for a round of readings.
        if (_random.Next(2) == 0 && _slots.Min(_watchdog.Age) is { } age && age < Update)
            Pass(Update - age - TimeSpan.FromMilliseconds(1));
        rack.Bus.HangAfter(_random.Next(Any([4, 20, 100])), () =>
        {
            hasHung = true;
            WhileHung(rack, isAlone);
        });
        for (var until = _clock.Elapsed + Update; !hasHung && IsRunning && _clock.Elapsed < until;)
            Pass(Presence);
        if (!hasHung)
            rack.Bus.BeforeTransfer = null;
    }

    private void WhileHung(Rack rack, bool isAlone)
    {
        if (!IsRunning)
            return;
        var (since, restarts) = (_clock.Elapsed, Restarts(_station.Bays));
        _diary.Did("bus hangs", rack.Bus.Name);
        for (var left = _random.Next(1, 7); left > 0 && _watchdog.IsHostUp && _diary.Breach is null; left--)
        {
            if (!isAlone)
                TakeSteps();
            if (!isAlone && _random.Next(8) == 0)
                ShutDown();
            if (!_watchdog.IsHostUp)
                break;
            PassAWhile();
            if (IsRunning)
                CheckHang(rack, _clock.Elapsed - since, restarts);
        }

        NoteFaults();
        _diary.Did(_watchdog.IsHostUp ? "hung transfer returns" : "hung transfer never returns", rack.Bus.Name);
        if (!_watchdog.IsHostUp)
            throw new IOException("The host has stopped.");

        // A bay takes up a name at its next probe, after the reading that hung.
        foreach (var slot in rack.Slots.Where(slot => slot.Named is not null))
            slot.Named = (slot.Named!.Value.Id, _clock.Elapsed + Noticing);
    }

    private void CheckHang(Rack rack, TimeSpan lasted, int restartsBefore)
    {
        if (lasted > StuckAfter)
        {
            var faults = _station.Ask<StationHealth>(new GetHealth()).Faults;
            _diary.Check("hang: health names the bus", faults.Any(fault => fault.StartsWith($"Bus {rack.Bus.Name}:", StringComparison.Ordinal)), () => string.Join(' ', faults));
        }

        // A transaction for each bay and each charger, the actor's own turn, and what kills and restarts have left.
        var (bays, queued) = (_station.Bays, _station.Queued(rack.Bus));
        _diary.Check("hang: the bus's queue is bounded", queued <= 2 * rack.Slots.Length + 3 + Restarts(bays) - restartsBefore, () => $"{queued} messages wait");

        if (_twins is not null || _clock.Elapsed - _disturbedAt < 2 * Update || _clock.Elapsed - _swappedAt < 2 * Update || lasted < Update)
            return;
        foreach (var slot in _slots.Where(slot => slot.Rack is { Bus.IsHung: false, IsLowPower: false } && bays.Single(bay => bay.Name == slot.Name).State == BayState.Occupied))
            _diary.Check("hang: other buses stay fresh", _watchdog.Age(slot) <= Update + 3 * Presence, () => $"{slot.Name} was read {_watchdog.Age(slot)} ago");
    }

    private static int Restarts(IReadOnlyList<BayStatus> bays) => bays.Sum(bay => bay.Restarts);
}
