using GaugeActors.Simulation;
using GaugeActors.Simulation.Storage;

namespace GaugeActors.Benchmarks.Chaos;

// What can go wrong during a swap. Each fault mends after a while.
internal sealed partial class SwapTrial
{
    private readonly List<(TimeSpan At, Action Mend)> _mends = [];
    private (JournalFault Kind, int Spared) _journal;
    private bool _isDown, _hadBusFault;

    // Runs the present visit for one tick; false once it is over.
    private Func<bool> _goOn = () => false;

    private void CauseFault(RequestSwap request)
    {
        // Faults fall mostly on the bays that the swap is using.
        var used = _lockers.Where(locker => _customer.Display is { } swap && swap.OpenBays.Concat(swap.Held.Select(pack => pack.Bay)).Contains(locker.Bay.Name)).ToArray();
        var locker = Any(used.Length > 0 && _random.Next(4) > 0 ? used : _lockers);
        Any<Action>(
        [
            () => For("door jams", locker.Bay.Name, () => locker.Door.IsJammed = true, () => locker.Door.IsJammed = false),
            () => Overheat(locker),
            () => SpoilBus(_rig.Buses.Single(bus => bus.Bays.Contains(locker.Bay))),
            FailJournal,
            Crash,
            Crash,
            ShutDown,
            () => Hang(_rig.Buses.Single(bus => bus.Bays.Contains(locker.Bay))),
            () => Kill(Any(["swaps", "swaps", "packs"])),
            () => Send("request repeated", request),
            () => Send("swap cancelled", new CancelSwap(request.Id)),
        ])();
    }

    private void For(string fault, object? detail, Action cause, Action mend)
    {
        var lasts = TimeSpan.FromSeconds(Math.Round(0.5 + _random.NextDouble() * Any([3, 30, 400]), 1));
        _diary.Did(fault, $"{detail} for {lasts.TotalSeconds} s");
        cause();
        _mends.Add((_clock.Elapsed + lasts, mend));
    }

    private void MendWhatIsDue(TimeSpan now)
    {
        var due = _mends.FindAll(mend => mend.At <= now);
        _mends.RemoveAll(due.Contains);
        due.ForEach(each => each.Mend());
    }

    private void Overheat(Locker locker)
    {
        if (locker.Bay.Chip?.Cell is ModelCell cell)
            For("pack overheats", locker.Bay.Name, () => cell.SetTemperature(75), () => cell.SetTemperature(25));
    }

    // A line that is stuck high is silent, and only a presence pin tells that from an empty bay.
    private void SpoilBus(SimulatedBus bus)
    {
        _hadBusFault = true;
        if (_hasPresencePins && _random.Next(2) == 0)
            For("bus stuck high", bus.Name, () => bus.StuckAt = 0xFF, bus.Mend);
        else
            For("bus broken", bus.Name, () => bus.IsBroken = true, bus.Mend);
    }

    private void FailJournal()
    {
        var kind = Any([JournalFault.BeforeWrite, JournalFault.AfterWrite, JournalFault.Away]);
        For($"journal fails: {kind}", null, () => _journal = (kind, _random.Next(4)), () => _journal = default);
    }

    private void Crash()
    {
        if (!_isDown)
            Stop("host crash");
    }

    // The locks are checked before the actors stop, since a hung bus keeps the station's from ever doing so.
    private void ShutDown()
    {
        if (_isDown)
            return;
        var isAnswered = false;
        _station.Post(new PowerDownStation(), _ => isAnswered = true);
        for (var until = _clock.Elapsed + Trial.ShutdownTimeout; !isAnswered && _clock.Elapsed < until;)
            _station.Run(Tick);
        if (_hasLocks)
            _diary.Check("shutdown: every lock is shut", Array.TrueForAll(_lockers, locker => locker.Door.IsLocked), () => $"{_customer.Display}");
        Stop("shutdown");
    }

    // The visit goes on from within the transfer, until that returns or the swap or the host has ended.
    private void Hang(SimulatedBus bus)
    {
        var (lasts, goOn) = (TimeSpan.FromSeconds(Math.Round(_random.NextDouble() * Any([30, 400]), 1)), _goOn);
        if (_isDown || _rig.Buses.Any(each => each.IsHung))
            return;
        _hadBusFault = true;
        bus.HangAfter(_random.Next(20), () =>
        {
            _diary.Did("bus hangs", $"{bus.Name} for {lasts.TotalSeconds} s");
            for (var until = _clock.Elapsed + lasts; _clock.Elapsed < until && !_isDown && goOn();)
            {
            }

            if (_isDown)
                throw new IOException("The host has stopped.");
        });
        for (var until = _clock.Elapsed + 5 * Tick; bus.BeforeTransfer is not null && _clock.Elapsed < until;)
            _station.Run(Tick);
        bus.BeforeTransfer = null;
    }

    private void Stop(string how)
    {
        _isDown = true;
        For(how, null, _station.Halt, () =>
        {
            _isDown = false;
            _station.Boot();
            Listen();
        });
    }

    private void Kill(string path)
    {
        _diary.Did("actor killed", path);
        _station.Kill(path);
    }

    private void Send(string what, object request)
    {
        _diary.Did(what);
        _station.Tell(request);
    }
}
