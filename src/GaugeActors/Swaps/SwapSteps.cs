using GaugeActors.Events;

namespace GaugeActors.Swaps;

/// <summary>
/// A swap's state machine, as a pure function of what the station sees. No pack is counted in or out while its bay is unlocked:
/// the bay is locked first, and given time to report, so that a pack pulled at the last moment is never missed.
/// </summary>
internal sealed class SwapSteps(SwapOptions options, TimerOptions timers, StationView view)
{
    // A bay that can't tell what it holds, or a pack that has not been read or reserved, is waited for this long.
    private TimeSpan Patience => TimeSpan.FromSeconds(20) * Math.Max(1, options.ClockSpeed);

    private readonly SwapChoices _choices = new(options, view);

    // Every bay has been probed by then, and has had time to say so.
    private TimeSpan Settling => 1.5 * timers.Presence + TimeSpan.FromSeconds(0.25);

    /// <summary>A new swap, or why there can be none.</summary>
    public (Swap? Swap, Refusal? Refusal) Start(RequestSwap request, long number, string token, Swap? unsettled)
    {
        var owed = unsettled?.Owed ?? 0;
        var swap = new Swap
        {
            Number = number,
            Id = request.Id,
            Customer = request.Customer ?? unsettled?.Customer,
            CustomerType = request.Customer is null ? unsettled?.CustomerType : request.CustomerType,
            Order = owed > 0 ? SwapOrder.InThenOut : owed < 0 ? SwapOrder.OutThenIn : request.Order ?? options.Order,
            Packs = owed == 0 ? request.Packs : Math.Abs(owed),
            StartedUtcTicks = view.Now.UtcTicks,
            StepAt = view.Now,
            TurnAt = view.Now,
            Token = token,
            Settles = unsettled?.Number ?? 0,
            Carried = owed,
            WasAuthorised = request.IsAuthorised,
        };

        var (toGive, toTake) = (ToGive(swap), owed < 0 || (owed == 0 && swap.Order == SwapOrder.InThenOut) ? swap.Packs : 0);
        SwappedPack[] held = [.. _choices.Ready(swap).Take(toGive)];
        var empty = _choices.Empty(swap).Take(toTake).Count();
        return held.Length < toGive ? (null, held.Length == 0 ? Refusal.Conflict($"No pack is ready.") : Refusal.Conflict($"{toGive} ready packs are needed, and there are {held.Length}."))
            : empty < toTake ? (null, empty == 0 ? Refusal.Conflict($"No bay is empty.") : Refusal.Conflict($"{toTake} empty bays are needed, and there are {empty}."))
            : (swap with { Held = held }, null);
    }

    /// <summary>The swap after its next step; the same object if it is not time for one.</summary>
    public Swap Next(Swap swap) => swap.Step switch
    {
        SwapStep.Holding => Hold(swap),
        SwapStep.AwaitingIn => AwaitIn(swap),
        SwapStep.CheckingIn => CheckIn(swap),
        SwapStep.AwaitingOut => AwaitOut(swap),
        SwapStep.CheckingOut => CheckOut(swap),
        SwapStep.Returning => IsOver(swap, options.OutTimeout) || swap.Bays.All(view.IsEmpty) ? To(swap, SwapStep.CheckingReturn) : swap,
        SwapStep.CheckingReturn => CheckReturn(swap),
        _ => swap,
    };

    // The ready packs that must be held now.
    private static int ToGive(Swap swap) =>
        swap.In.Length > 0 || swap.Out.Length > 0 || swap.Carried != 0 ? Math.Max(swap.Owed, swap is { Order: SwapOrder.OutThenIn, Carried: 0, In: [] } ? swap.Packs - swap.Out.Length : 0)
        : swap.Packs;

    private static int ToTake(Swap swap) => swap.Owed < 0 ? -swap.Owed : swap.Packs;

    // Comes before each opening of a bay, so that nothing is ever opened unless all the packs to be given are held.
    private Swap Hold(Swap swap)
    {
        if (swap.IsCancelled)
            return Undo(swap, SwapState.Cancelled);
        if (Replace(swap) is var replaced && !ReferenceEquals(replaced, swap))
            return replaced.Held.Length < ToGive(swap) ? Undo(Note(replaced, "No other pack is ready."), SwapState.Refused) : To(replaced, SwapStep.Holding);
        if (!swap.Held.All(held => _choices.IsHeld(held, swap)))
            return swap;

        // The customer may have gone while the station was down, and a passer-by must not find a bay open.
        var givesNow = swap.Owed > 0 || (swap.Order == SwapOrder.OutThenIn && swap.Held.Length > 0);
        if (IsOver(swap, givesNow ? options.OutTimeout : options.InTimeout))
            return swap.Owed < 0 ? AskForPacks(swap) : End(swap, SwapState.TimedOut);
        return !givesNow ? AskForPacks(swap) : To(swap, SwapStep.AwaitingOut) with
        {
            Held = [.. swap.Held.Select(held => view.Record(held.Bay, held.PackId, held))],
            OtherPacks = _choices.OtherPacks(swap),
            Opened = [],
        };
    }

    private Swap AskForPacks(Swap swap)
    {
        string[] bays = [.. _choices.Empty(swap).Take(ToTake(swap))];
        return bays.Length < ToTake(swap) ? End(Note(swap, "Too few bays are empty."), SwapState.Refused)
            : IsOver(swap, options.InTimeout) ? End(swap, SwapState.TimedOut)
            : To(swap, SwapStep.AwaitingIn) with { Bays = bays, OtherEmpty = _choices.OtherEmpty(bays), Opened = [] };
    }

    private Swap AwaitIn(Swap swap)
    {
        var arrived = Filled(swap).Count(bay => view.PackIn(bay) is not null && view.IsDoorShut(bay) != false);
        if (arrived >= ToTake(swap) || swap.IsCancelled || IsOver(swap, options.InTimeout))
            return To(swap, SwapStep.CheckingIn);
        if (Replace(swap) is var replaced && !ReferenceEquals(replaced, swap))
            return replaced.Held.Length < ToGive(swap) ? To(replaced, SwapStep.CheckingIn) : replaced;
        if (NoteOpened(swap, swap.Bays) is var opened && !ReferenceEquals(opened, swap))
            return opened;

        // An empty bay can be locked without waiting, unless a pack has gone in all the same; that is found when the swap next checks.
        var jammed = Jammed(swap, swap.Bays.Where(view.IsEmpty));
        string[] others = [.. _choices.Empty(swap).Except(swap.Bays).Take(jammed.Length)];
        return jammed.Length == 0 || others.Length < jammed.Length ? swap
            : NoteJammed(swap, jammed) with { Bays = [.. swap.Bays.Except(jammed), .. others], OtherEmpty = [.. swap.OtherEmpty.Except(others), .. jammed] };
    }

    private Swap CheckIn(Swap swap)
    {
        var isPatient = InStep(swap) < Patience;
        var filled = Filled(swap).ToList();
        if (InStep(swap) < Settling || (isPatient && !swap.Bays.Concat(filled).All(bay => view.IsEmpty(bay) || view.PackIn(bay) is not null)))
            return swap;

        var isShort = swap.Held.Length < ToGive(swap);
        if (!isShort && Replace(swap) is var replaced && !ReferenceEquals(replaced, swap))
            return replaced;
        if (!isShort && !swap.Held.All(held => _choices.IsHeld(held, swap)))
            return swap;

        // A pack behind an open door can still be pulled, so it is not in yet.
        var shut = filled.FindAll(bay => view.IsDoorShut(bay) != false);
        var hasTime = !swap.IsCancelled && !isShort && !IsOver(swap, options.InTimeout);
        if (shut.Count < ToTake(swap) && hasTime)
            return To(swap, SwapStep.AwaitingIn);

        var good = new List<SwappedPack>();
        foreach (var bay in shut.Take(ToTake(swap)))
        {
            var pack = view.Record(bay, view.PackIdIn(bay) ?? "");
            if ((view.PackIn(bay) is { } status ? _choices.WhyRefused(status) : "it can't be read") is { } why)
                swap = Note(swap, $"The pack in bay {bay} was refused: {why}.") with { Refused = [.. swap.Refused, pack] };
            else
                good.Add(pack);
        }

        // What the customer owes is kept whatever else happens.
        string[] unwanted = [.. filled.Except(good.Select(pack => pack.Bay)), .. swap.Bays.Where(bay => !view.IsKnown(bay))];
        var isWhole = good.Count == ToTake(swap);
        var outcome = swap.IsCancelled ? SwapState.Cancelled : isShort || swap.Refused.Length > 0 ? SwapState.Refused : SwapState.TimedOut;
        if (swap.Owed < 0)
            return Return(swap with { In = [.. swap.In, .. good] }, unwanted, isWhole ? SwapState.Completed : outcome);
        if (isWhole && !isShort && !swap.IsCancelled)
            return To(swap, SwapStep.Holding) with { In = [.. good], TurnAt = view.Now, Bays = [], OtherEmpty = [] };

        // They are not accepted, but if the customer leaves without them, the station has them and owes as many.
        return Return((isShort ? Note(swap, "No other pack is ready.") : swap) with { In = [.. good] }, [.. good.Select(pack => pack.Bay), .. unwanted], outcome);
    }

    private Swap AwaitOut(Swap swap)
    {
        var isDone = Gone(swap).Count() >= swap.Held.Length;
        var isSpoiled = swap.Held.Any(held => view.PackIn(held.Bay)?.Id == held.PackId && _choices.WhyLost(held, swap, isPatient: true) is not null);
        var jammed = Jammed(swap, swap.Held.Where(held => !view.HasLeft(held.Bay, held.PackId)).Select(held => held.Bay));
        return isDone || isSpoiled || swap.IsCancelled || IsOver(swap, options.OutTimeout) ? To(swap, SwapStep.CheckingOut)
            : NoteOpened(swap, swap.Held.Select(held => held.Bay)) is var opened && !ReferenceEquals(opened, swap) ? opened
            : jammed.Length > 0 && _choices.Ready(swap).Count() >= jammed.Length ? To(NoteJammed(swap, jammed), SwapStep.CheckingOut)
            : swap;
    }

    private Swap CheckOut(Swap swap)
    {
        var gone = Gone(swap).ToList();
        var left = swap.Held.Where(held => !view.HasLeft(held.Bay, held.PackId)).ToList();

        // A pack can be pulled through an open door though its bay is locked.
        var unsure = left.FindAll(held => !view.IsKnown(held.Bay) || view.IsDoorShut(held.Bay) == false);
        if (left.Count > 0 && (InStep(swap) < Settling || (unsure.Count > 0 && InStep(swap) < Patience)))
            return swap;

        var wanted = swap.Held.Length;
        foreach (var (bay, packId) in gone.Select(pack => (pack.Bay, pack.PackId)))
        {
            var (held, own) = (Array.Find(swap.Held, pack => pack.Bay == bay), Array.Find(swap.In, pack => pack.Bay == bay));
            var last = view.LastSeen.GetValueOrDefault(bay) is { } seen && seen.Id == packId ? seen with { ReservedUntil = null } : null;
            swap = own is not null ? Note(swap, $"The customer took their own pack back from bay {bay}.") with { Returned = [.. swap.Returned, own] }
                : (held is null ? Note(swap, $"The pack in bay {bay} was pulled, which was not the one offered.") : swap) with { Out = [.. swap.Out, view.Record(bay, packId, held)] };
            if (own is null && last?.WhyNotReady is { } why)
                swap = Note(swap, $"Pack {packId} was taken though {why}.");
        }

        swap = swap with { OtherPacks = [], Held = [.. left.Where(held => !swap.Jammed.Contains(held.Bay)).Take(Math.Max(0, wanted - gone.Count))] };
        if (gone.Count < wanted && unsure.Count > 0)
        {
            var why = view.IsKnown(unsure[0].Bay) ? "Its door was left open" : "It has failed";
            return End(Note(swap, $"The station can't tell who has the pack of bay {unsure[0].Bay}. {why}."), SwapState.Unresolved);
        }

        if (gone.Count >= wanted)
            return swap.Owed < 0 && swap.Order == SwapOrder.OutThenIn ? AskForPacks(swap with { TurnAt = view.Now }) : End(swap, swap.Out.Length > 0 ? SwapState.Completed : SwapState.Cancelled);
        if (swap.IsCancelled)
            return Undo(swap, SwapState.Cancelled);
        if (!IsOver(swap, options.OutTimeout))
            return To(swap, SwapStep.Holding);

        // No door opened, so the customer may still stand there with nothing. Otherwise they have gone, and no bay is opened for a passer-by.
        var isJammed = left.TrueForAll(held => view.IsDoorShut(held.Bay) is not null && view.HasLock(held.Bay) && !swap.Opened.Contains(held.Bay));
        return isJammed || swap.Owed < 0 ? Undo(swap, SwapState.TimedOut) : End(swap, SwapState.TimedOut);
    }

    private Swap CheckReturn(Swap swap)
    {
        string[] left = [.. swap.Bays.Where(bay => !view.IsEmpty(bay))];
        string[] unsure = [.. left.Where(bay => swap.In.Any(pack => pack.Bay == bay) && (!view.IsKnown(bay) || view.IsDoorShut(bay) == false))];
        if (left.Length > 0 && (InStep(swap) < Settling || (unsure.Length > 0 && InStep(swap) < Patience)))
            return swap;

        swap = swap with { Returned = [.. swap.Returned, .. swap.In.Where(pack => swap.Bays.Contains(pack.Bay) && view.HasLeft(pack.Bay, pack.PackId))] };
        swap = left.Where(view.IsKnown).Aggregate(swap, (noted, bay) => Note(noted, $"The customer left a pack in bay {bay}."));
        return unsure.Length > 0 ? End(Note(swap, $"The station can't tell who has the pack of bay {unsure[0]}."), SwapState.Unresolved) : End(swap, swap.Outcome!.Value);
    }

    // Gives the customer back as many of their own packs as they are owed; or, if they have taken packs and owe them, asks for those.
    private Swap Undo(Swap swap, SwapState outcome)
    {
        if (swap.Owed < 0 && !swap.IsCancelled)
            return AskForPacks(swap with { Held = [], TurnAt = view.Now });

        var own = swap.In.Where(pack => !swap.Returned.Any(back => back.Bay == pack.Bay) && !view.HasLeft(pack.Bay, pack.PackId));
        return Return(swap, [.. own.Take(swap.Owed).Select(pack => pack.Bay)], outcome);
    }

    private Swap Return(Swap swap, string[] bays, SwapState outcome) => bays.Length == 0
        ? End(swap, outcome)
        : To(swap, SwapStep.Returning) with { Bays = [.. bays.Distinct()], Outcome = outcome, TurnAt = view.Now, Held = [], OtherEmpty = [] };

    // The held packs stay in the record, so that their reservations can be ended again after a kill.
    private Swap End(Swap swap, SwapState outcome) => To(swap, SwapStep.Ended) with { Outcome = outcome, Bays = [], OtherEmpty = [], OtherPacks = [], Opened = [] };

    private Swap To(Swap swap, SwapStep step) => swap with { Step = step, StepAt = view.Now };

    // Drops the held packs that are lost, and holds others in their place if there are any.
    private Swap Replace(Swap swap)
    {
        var isPatient = InStep(swap) < Patience;
        var lost = swap.Held.Select(held => (Pack: held, Why: _choices.WhyLost(held, swap, isPatient || (swap.Step == SwapStep.AwaitingIn && view.PackIn(held.Bay) is not null))))
            .Where(each => each.Why is not null).ToList();
        if (lost.Count == 0 && swap.Held.Length >= ToGive(swap))
            return swap;

        SwappedPack[] held = [.. swap.Held.Except(lost.Select(each => each.Pack)).Concat(_choices.Ready(swap)).Take(ToGive(swap))];
        var noted = lost.Aggregate(swap, (before, each) => Note(before, $"Pack {each.Pack.PackId} can't be given: {each.Why}."));
        return noted with { Held = held, StepAt = swap.Step == SwapStep.AwaitingIn ? swap.StepAt : view.Now };
    }

    // The bays that the customer may have put a pack into, and that are no longer empty; those that they were sent to come first.
    private IEnumerable<string> Filled(Swap swap) => swap.Bays.Concat(swap.OtherEmpty).Where(bay => view.PackIdIn(bay) is not null);

    private IEnumerable<PackInPlace> Gone(Swap swap) => swap.Held.Select(held => new PackInPlace { Bay = held.Bay, PackId = held.PackId })
        .Concat(swap.OtherPacks.Where(other => view.IsEmpty(other.Bay) || view.PackIn(other.Bay) is { IsProvisional: false } && !other.PackId.StartsWith("bay-", StringComparison.Ordinal)))
        .Where(pack => view.HasLeft(pack.Bay, pack.PackId));

    // Other bays are tried only once, or a slow customer would see every door in turn.
    private string[] Jammed(Swap swap, IEnumerable<string> bays) => swap.Jammed.Length > 0 || InStep(swap) < options.DoorTimeout
        ? []
        : [.. bays.Where(bay => view.HasLock(bay) && view.IsDoorShut(bay) == true && !swap.Opened.Contains(bay))];

    private static Swap NoteJammed(Swap swap, string[] bays) => Note(swap, $"The door of bay {string.Join(" and ", bays)} did not open.") with { Jammed = bays };

    private Swap NoteOpened(Swap swap, IEnumerable<string> bays) =>
        bays.Where(bay => view.IsDoorShut(bay) == false).Except(swap.Opened).ToList() is { Count: > 0 } opened ? swap with { Opened = [.. swap.Opened, .. opened] } : swap;

    private static Swap Note(Swap swap, string note) => swap.Notes.Contains(note) ? swap : swap with { Notes = [.. swap.Notes, note] };

    private TimeSpan InStep(Swap swap) => swap.StepAt.Run == view.Now.Run && view.Now.Since(swap.StepAt) is { } since && since < view.Running ? since : view.Running;

    // If the wall clock was set back across a restart, the time is taken to be over.
    private bool IsOver(Swap swap, TimeSpan limit) => !(view.Now.Since(swap.TurnAt) < limit);
}
