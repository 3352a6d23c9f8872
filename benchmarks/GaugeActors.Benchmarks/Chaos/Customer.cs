using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>How a customer behaves on one visit.</summary>
internal enum Manner
{
    Honest,

    /// <summary>Often acts near the end of their time, or after it.</summary>
    Slow,

    /// <summary>Walks away at some point, perhaps with a door open.</summary>
    Absent,

    /// <summary>Also tries other bays, and pulls whatever can be reached, their own pack included.</summary>
    Cheating,
}

/// <summary>A bay, and the door in front of it.</summary>
internal sealed record Locker(SimulatedBay Bay, SimulatedDoor Door);

/// <summary>Someone who follows the station's display. What is in their hands is the account that the station's record is held against.</summary>
internal sealed class Customer(string name, IReadOnlyList<Locker> lockers, VirtualClock clock, Random random, Diary diary)
{
    private readonly Stack<SimulatedChip> _hands = [];
    private IEnumerator<double>? _moves;
    private TimeSpan _nextMoveAt;

    public string Name => name;

    /// <summary>The packs that they have put in, less those that they have taken out.</summary>
    public int Balance { get; set; }

    /// <summary>When they last asked for a swap, or moved a pack or a door.</summary>
    public TimeSpan ActedAt { get; private set; }

    /// <summary>What the station shows.</summary>
    public SwapStatus? Display { get; set; }

    public void Arrive(Manner manner, IEnumerable<SimulatedChip> packs)
    {
        _hands.Clear();
        foreach (var pack in packs)
            _hands.Push(pack);
        (_moves, _nextMoveAt, ActedAt, Display) = (Moves(manner).GetEnumerator(), clock.Elapsed, clock.Elapsed, null);
    }

    public void Act()
    {
        if (clock.Elapsed >= _nextMoveAt && _moves!.MoveNext())
            _nextMoveAt = clock.Elapsed + TimeSpan.FromSeconds(_moves.Current);
    }

    // Each value is the seconds until the next move.
    private IEnumerable<double> Moves(Manner manner)
    {
        var movesLeft = manner == Manner.Absent ? random.Next(3) : int.MaxValue;
        var cheatsLeft = manner == Manner.Cheating ? 4 : 0;
        var done = new HashSet<(Locker, SwapState)>();
        while (movesLeft > 0)
        {
            yield return manner == Manner.Slow ? random.NextDouble() * 1.1 * SwapTrial.Timeout.TotalSeconds : 0.5 + 3 * random.NextDouble();
            if (Display is not { OpenBays.Count: > 0 } shown)
                continue;

            var puts = shown.State == SwapState.AwaitingPackIn;
            var cheats = cheatsLeft > 0 && shown.State != SwapState.Returning && random.Next(2) == 0;
            var locker = cheats
                ? lockers.Where(each => each.Bay.Chip is not null && (!each.Door.IsLocked || each.Door.IsOpen)).OrderBy(_ => random.Next()).FirstOrDefault()
                : lockers.Where(each => shown.OpenBays.Contains(each.Bay.Name) && each.Bay.Chip is null == puts && !done.Contains((each, shown.State))).OrderBy(_ => random.Next()).FirstOrDefault();
            puts &= !cheats;
            if (locker is null || (puts && _hands.Count == 0) || !locker.Door.TryOpen())
                continue;

            (cheatsLeft, movesLeft, ActedAt) = (cheatsLeft - (cheats ? 1 : 0), movesLeft - 1, clock.Elapsed);
            if (locker.Door.IsOpen)
                yield return 0.5 + (cheats ? 20 : 2) * random.NextDouble();
            Move(locker, puts);
            if (!puts && !cheats)
                done.Add((locker, shown.State));
            if (movesLeft == 0 && random.Next(3) == 0)
                yield break;

            yield return random.NextDouble();
            locker.Door.Shut();
        }
    }

    private void Move(Locker locker, bool puts)
    {
        diary.Did(puts ? "a pack is put in" : "a pack is taken", locker.Bay.Name);
        if (puts)
            locker.Bay.Insert(_hands.Pop());
        else
            _hands.Push(locker.Bay.Pull()!);
        (Balance, ActedAt) = (Balance + (puts ? 1 : -1), clock.Elapsed);
    }
}
