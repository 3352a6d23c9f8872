using GaugeActors.Simulation;
using GaugeActors.Simulation.Storage;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>One seed: customers come to swap packs while things go wrong, and the station's record is held against what is in their hands.</summary>
internal sealed partial class SwapTrial
{
    public const int FirstSeed = 200_000;

    public static readonly TimeSpan Timeout = TimeSpan.FromMinutes(1);

    private const int Visits = 6, Bays = 7;

    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.5), Healing = TimeSpan.FromSeconds(70), LongestSwap = TimeSpan.FromHours(1);

    // A customer's time, the check, and the time to take a pack back.
    private static readonly TimeSpan LongestOpen = 2 * Timeout + TimeSpan.FromSeconds(60);

    private readonly VirtualClock _clock = new();
    private readonly Random _random;
    private readonly SimulatedRig _rig;
    private readonly Diary _diary;
    private readonly Locker[] _lockers;
    private readonly Customer[] _customers;
    private readonly bool _hasLocks, _hasPresencePins;
    private readonly Dictionary<string, PackStatus> _heard = [];
    private VirtualStation _station = null!;
    private Customer _customer;
    private int _requests;

    private SwapTrial(int seed)
    {
        (_random, _rig, _diary) = (new Random(seed), new SimulatedRig(_clock, seed), new Diary(_clock));
        var hasDoors = seed % 4 < 2;
        (_hasLocks, _hasPresencePins) = (seed % 4 < 3, _random.Next(2) == 0);
        SimulatedBus[] buses = [_rig.AddHdqLine("A"), _rig.AddHdqLine("B")];
        _lockers = [.. Enumerable.Range(0, Bays).Select(index => _rig.AddBay($"{index}", buses[index % 2], "bq26220")).Select(bay => new Locker(bay, new SimulatedDoor(bay, _hasLocks, hasDoors)))];
        foreach (var bay in _rig.Bays.Where(_ => _hasPresencePins))
            bay.Options.Pins.Present = new() { Read = () => bay.Chip is not null };

        _customers = [new("Ada", _lockers, _clock, _random, _diary), new("Ben", _lockers, _clock, _random, _diary)];
        _customer = _customers[0];
        _rig.Store.Fault = () => _journal.Spared-- > 0 ? JournalFault.None : _journal.Kind;
        _diary.Did($"station with {(hasDoors ? "locks and doors" : _hasLocks ? "locks" : "no locks")}", _hasPresencePins ? "and presence pins" : null);
    }

    /// <param name="seed">Decides everything.</param>
    /// <param name="sabotage">Spoils the station's settings, to show that the checks can fail.</param>
    public static async Task<Diary> RunAsync(int seed, Action<GaugeActorsOptions>? sabotage = null)
    {
        var trial = new SwapTrial(seed);
        trial._station = await VirtualStation.StartAsync(trial._rig, options =>
        {
            (options.Swaps.InTimeout, options.Swaps.OutTimeout, options.Swaps.DoorTimeout) = (Timeout, Timeout, Timeout / 3);
            (options.Journal.SnapshotEvery, options.Supervision.MinBackoff, options.Supervision.MaxBackoff) = (20, Timeout / 6, Timeout / 3);
            options.Timers.Debounce = Tick;
            sabotage?.Invoke(options);
        });
        try
        {
            trial.Run();
        }
        finally
        {
            await trial._station.CrashAsync();
        }

        return trial._diary;
    }

    private void Run()
    {
        _station.Updated += update => _heard[update.Pack.Id] = update.Pack;
        Listen();
        Restock();
        for (var visit = 0; visit < Visits && _diary.Breach is null; visit++)
            Visit(Any(_customers), Any([Manner.Honest, Manner.Honest, Manner.Slow, Manner.Absent, Manner.Cheating]), faults: Any([0, 1, 2, 4]));

        foreach (var customer in _customers.Where(customer => customer.Balance != 0 && _diary.Breach is null))
        {
            // No more is owed than the station can serve at once, unless a cheat has emptied bays that have no locks.
            if (Math.Abs(customer.Balance) > 2)
                continue;
            Visit(customer, Manner.Honest, faults: 0);
            _diary.Check("what is owed can be settled", customer.Balance == 0, () => $"{customer.Name} is left at {customer.Balance}");
        }
    }

    private void Visit(Customer customer, Manner manner, int faults)
    {
        var request = new RequestSwap($"swap-{++_requests}") { Customer = customer.Name, Packs = Any([1, 1, 2]), Order = Any([SwapOrder.InThenOut, SwapOrder.OutThenIn]) };
        var (before, startedAt) = (customer.Balance, _clock.Elapsed);
        (_customer, _hadBusFault) = (customer, false);
        _diary.Did($"visit: {manner}", $"{customer.Name}, {request.Packs} {request.Order}, at {before}");
        customer.Arrive(manner, Enumerable.Range(0, before == 0 ? request.Packs : Math.Max(0, -before)).Select(_ => NewPack(0.3)));
        if (_station.AskAll([request])[0] is not SwapStatus)
        {
            _diary.Check("a stocked station serves", Math.Abs(before) > 2, () => $"{request} is refused");
            return;
        }

        var lowest = before != 0 ? Math.Min(0, before) : request.Order == SwapOrder.OutThenIn ? -request.Packs : 0;
        var faultsAt = Enumerable.Range(0, faults).Select(_ => startedAt + _random.NextDouble() * TimeSpan.FromSeconds(Any([10, 25, 90]))).ToList();
        _goOn = () =>
        {
            if (customer.Display?.EndedAt is not null || _diary.Breach is not null)
                return false;
            if (faultsAt.FindIndex(at => at <= _clock.Elapsed) is >= 0 and var due)
            {
                faultsAt.RemoveAt(due);
                CauseFault(request);
                return true;
            }

            MendWhatIsDue(_clock.Elapsed);
            customer.Act();
            _station.Run(Tick);
            CheckLocks();
            if (_hasLocks)
                _diary.Check("nobody gets two", customer.Balance >= lowest, () => $"{customer.Name} is at {customer.Balance}");
            _diary.Check("every swap ends", _clock.Elapsed - startedAt < LongestSwap, () => $"{customer.Display}");
            return true;
        };
        while (_goOn())
        {
        }

        if (_diary.Breach is not null)
            return;
        CheckRecord(customer, customer.Display!, isUndisturbed: manner == Manner.Honest && faults == 0);
        MendWhatIsDue(TimeSpan.MaxValue);
        Restock();
    }

    private void Listen() => _station.Tell(new Listen<SwapStatus>(Show, On: true));

    private void Show(SwapStatus swap)
    {
        if (swap.Id != $"swap-{_requests}")
            return;

        var before = _customer.Display;
        _customer.Display = swap;
        if (swap.State != before?.State)
            _diary.Did($"swap: {swap.State}", $"{string.Join(' ', swap.OpenBays)} owed {swap.Owed} {(swap.EndedAt is null ? "" : string.Join(' ', swap.Notes))}");
        if (swap is { State: SwapState.Authorised, Owed: > 0 } && before is { State: SwapState.Checking, PacksIn: [] } && swap.PacksIn.Count > 0)
        {
            var held = swap.Held.Count(pack => _heard[pack.PackId] is { ReservedUntil: not null } status && (status with { ReservedUntil = null }).IsReady
                && (!_hasLocks || _lockers.Single(locker => locker.Bay.Name == pack.Bay).Bay.Chip?.Cell is ModelCell { Charge: > 0.8 }));
            _diary.Check("a pack is accepted only while a ready one is held", held >= swap.Owed, () => $"{held} are held for {swap.Owed}");
        }
    }

    private void CheckLocks()
    {
        if (!_hasLocks)
            return;

        string[] open = [.. _lockers.Where(locker => !locker.Door.IsLocked).Select(locker => locker.Bay.Name)];
        _diary.Check("no lock is open outside a swap", open.All(bay => _customer.Display?.OpenBays.Contains(bay) == true), () => $"bay {string.Join(" and ", open)}");
        _diary.Check("no bay is opened for a passer-by", open.Length == 0 || _clock.Elapsed - _customer.ActedAt < LongestOpen, () => $"bay {string.Join(" and ", open)}");
    }

    private void CheckRecord(Customer customer, SwapStatus swap, bool isUndisturbed)
    {
        if (isUndisturbed)
            _diary.Check("an undisturbed swap completes", swap.State == SwapState.Completed && customer.Balance == 0, () => $"{swap}");
        if (swap.State == SwapState.Unresolved)
        {
            // An operator puts it right.
            _diary.Check("a swap is unresolved only with cause", _hadBusFault || _lockers.Any(locker => locker.Door.IsOpen) || swap.Notes[^1].Contains("door was left open"), () => swap.Notes[^1]);
            customer.Balance = 0;
            return;
        }

        // With no lock on it, a bay that has failed can be robbed. The record must then name it, for the operator to put right.
        customer.Balance += _lockers.Count(locker => locker.Bay.Chip is null && swap.Notes.Any(note => note.StartsWith($"Bay {locker.Bay.Name} has failed", StringComparison.Ordinal)));

        // A refused pack that its owner leaves behind is still theirs, and is named in the record.
        customer.Balance -= swap.Refused.Count(pack => swap.Notes.Contains($"The customer left a pack in bay {pack.Bay}."));
        _diary.Check("what is recorded as owed is what is owed", swap.Owed == customer.Balance, () => $"{customer.Name} is at {customer.Balance}, and the record says {swap.Owed}");
    }

    // The operator shuts the doors, and leaves three ready packs, one that is not, and three empty bays.
    private void Restock()
    {
        Array.ForEach(_lockers, locker => locker.Door.Shut());
        _station.Run(Healing);
        CheckLocks();
        _diary.Check("no reservation outlives its swap", _station.Packs.All(pack => pack.ReservedUntil is null), () => $"{_station.Packs.First(pack => pack.ReservedUntil is not null).Bay} is reserved");
        foreach (var (locker, charge) in _lockers.OrderBy(_ => _random.Next()).Zip<Locker, double?>([0.99, 0.97, 0.95, 0.4, null, null, null]))
        {
            locker.Bay.Pull();
            if (charge is { } share)
                locker.Bay.Insert(NewPack(share));
        }

        _station.Run(TimeSpan.FromSeconds(10 + 10 * _random.NextDouble()));
    }

    private SimulatedChip NewPack(double charge) => SimulatedChip.Create("bq26220", new ModelCell(_clock, charge: charge), _rig.NextSerial(), SimulatedRig.SenseMilliohms);

    private T Any<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];
}
