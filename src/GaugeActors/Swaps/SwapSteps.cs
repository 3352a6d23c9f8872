using GaugeActors.Events;

namespace GaugeActors.Swaps;

/// <summary>
/// A swap's state machine, as a pure function of what the station sees. No pack is counted in or out while its bay is unlocked:
/// the bay is locked first, and given time to report, so that a pack pulled at the last moment is never missed.
/// This file starts a swap and holds its packs; the others take packs in, give them out, and hand them back.
/// </summary>
internal sealed partial class SwapSteps(SwapOptions options, StationView view)
{
    private readonly SwapChoices _choices = new(options, view);

    // A bay that can't tell what it holds, an open door, or a pack that has not been read or reserved, is waited for this long.
    private TimeSpan Patience => TimeSpan.FromSeconds(20) / Math.Min(1, view.DateSpeed);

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
        return held.Length < toGive ? (null, TooFewReady(toGive, held.Length))
            : empty < toTake ? (null, empty == 0 ? Refusal.Conflict($"No bay is empty.") : Refusal.Conflict($"{toTake} empty bays are needed, and there are {empty}."))
            : (Watch(swap with { Held = held }), null);
    }

    /// <summary>The swap after its next step; null if it is not time for one.</summary>
    public Swap? Next(Swap swap) => swap.Step switch
    {
        SwapStep.Holding => CountTakenEarly(swap) ?? Hold(swap),
        SwapStep.AwaitingIn => CountTakenEarly(swap) ?? AwaitIn(swap),
        SwapStep.CheckingIn => CountTakenEarly(swap) ?? CheckIn(swap),
        SwapStep.AwaitingOut => AwaitOut(swap),
        SwapStep.CheckingOut => CheckOut(swap),
        SwapStep.Returning => AwaitReturn(swap),
        SwapStep.CheckingReturn => CheckReturn(swap),
        _ => null,
    };

    /// <summary>The bays to unlock. After a restart a pack is not offered again until it has been read, as it may have an alarm by now.</summary>
    public string[] BaysToOpen(Swap swap) => swap.Step == SwapStep.AwaitingOut && IsResumed(swap)
        ? [.. swap.Held.Select(held => held.Bay).Where(bay => view.PackIn(bay) is not null)]
        : SwapStatus.OpenBaysOf(swap);

    private static Refusal TooFewReady(int needed, int ready) =>
        (ready == 0 ? Refusal.Conflict($"No pack is ready.") : Refusal.Conflict($"{needed} ready packs are needed, and there are {ready}.")) with { LacksReadyPacks = true };

    // The ready packs that must be held now.
    private static int ToGive(Swap swap) => swap switch
    {
        { Owed: < 0, Step: SwapStep.AwaitingIn or SwapStep.CheckingIn } => 0,
        { Carried: 0, In: [], Order: SwapOrder.OutThenIn } => Math.Max(0, swap.Packs - swap.Out.Length),
        { Carried: 0, In: [], Out: [] } => swap.Packs,
        _ => Math.Max(0, swap.Owed),
    };

    private static int ToTake(Swap swap) => swap.Owed < 0 ? -swap.Owed : swap.Packs;

    private static Swap Note(Swap swap, string note) => swap.Notes.Contains(note) ? swap : swap with { Notes = [.. swap.Notes, note] };

    private static Swap NoteJammed(Swap swap, string[] bays) => Note(swap, $"The door of bay {string.Join(" and ", bays)} did not open.") with { Jammed = [.. swap.Jammed, .. bays] };

    // Comes before each opening of a bay, so that nothing is ever opened unless all the packs to be given are held.
    private Swap? Hold(Swap swap)
    {
        if (IsResumed(swap) && InStep(swap) < view.Settling)
            return null;
        if (swap.Owed == 0 && swap.In.Length + swap.Out.Length > 0)
            return EndEven(swap);
        if (swap.IsCancelled)
            return Undo(swap, SwapState.Cancelled);

        // The customer may have gone while the station was down, and a passer-by must not find a bay open.
        var givesNow = swap.Owed > 0 || (swap.Order == SwapOrder.OutThenIn && ToGive(swap) > 0);
        if (IsOver(swap, givesNow ? options.OutTimeout : options.InTimeout))
            return End(swap, SwapState.TimedOut);
        if (Replace(swap) is { } replaced)
            return replaced.Held.Length < ToGive(swap) ? Undo(Note(replaced, "No other pack is ready."), SwapState.Refused) : replaced;
        if (!AreAllHeld(swap))
            return null;
        return givesNow ? Offer(swap) : AskForPacks(swap);
    }

    private bool AreAllHeld(Swap swap) => swap.Held.All(held => _choices.IsHeld(held, swap));

    // Drops the held packs that are lost, and holds others in their place if there are any. Null if the right ones are held.
    private Swap? Replace(Swap swap)
    {
        // While the customer is awaited, a pack that is merely not reserved yet is no reason to change.
        string? WhyLost(SwappedPack held) => _choices.WhyLost(held, swap, IsPatient(swap) || (swap.Step == SwapStep.AwaitingIn && view.PackIn(held.Bay) is not null));
        var lost = swap.Held.Where(held => WhyLost(held) is not null).ToList();
        if (lost.Count == 0 && swap.Held.Length == ToGive(swap))
            return null;

        return Watch(lost.Aggregate(swap, (noted, pack) => Note(noted, $"Pack {pack.PackId} can't be given: {WhyLost(pack)}.")) with
        {
            Held = [.. swap.Held.Except(lost).Concat(_choices.Ready(swap)).Take(ToGive(swap))],
            StepAt = swap.Step == SwapStep.AwaitingIn ? swap.StepAt : view.Now,
        });
    }

    // Lists the packs that no lock keeps in. One that is listed stays so while its bay can't tell, and those coming in are not listed yet.
    private Swap Watch(Swap swap) => swap with
    {
        OtherPacks =
        [
            .. swap.OtherPacks.Concat(_choices.OtherPacks(swap)).DistinctBy(other => other.Bay)
                .Where(other => !swap.Held.Any(held => held.Bay == other.Bay) && !swap.Bays.Contains(other.Bay) && !swap.OtherEmpty.Contains(other.Bay)),
        ],
    };

    // A bay that the customer was not sent to must not hold up their swap, so its failure is only noted.
    private Swap EndWatch(Swap swap) => swap.OtherPacks.Where(other => !view.IsKnown(other.Bay))
        .Aggregate(swap with { OtherPacks = [], OtherEmpty = [] }, (noted, other) => Note(noted, $"Bay {other.Bay} has failed and has no lock, so its pack may have been pulled."));

    // Other bays are tried only once in each half, or a slow customer would see every door in turn.
    private string[] Jammed(Swap swap, IEnumerable<string> bays) => InStep(swap) < options.DoorTimeout || swap.Jammed.Any(bay => view.IsEmpty(bay) == (swap.Step == SwapStep.AwaitingIn))
        ? []
        : [.. bays.Where(bay => view.HasLock(bay) && view.IsDoorShut(bay) == true && !swap.Opened.Contains(bay))];

    private Swap? NoteOpened(Swap swap, IEnumerable<string> bays) =>
        bays.Where(bay => view.IsDoorShut(bay) == false).Except(swap.Opened).ToList() is { Count: > 0 } opened ? swap with { Opened = [.. swap.Opened, .. opened] } : null;

    private Swap To(Swap swap, SwapStep step) => swap with { Step = step, StepAt = view.Now };

    // The held packs stay in the record, as what the customer would have had.
    private Swap End(Swap swap, SwapState outcome) => To(EndWatch(swap), SwapStep.Ended) with { Outcome = outcome, Bays = [], Opened = [] };

    private Swap EndEven(Swap swap) => End(swap, swap.Out.Length > 0 ? SwapState.Completed : SwapState.Cancelled);

    private Swap EndUnresolved(Swap swap, string bay)
    {
        var why = !view.IsKnown(bay) ? "The bay can't be read" : !view.IsShut(bay) ? "Its door was left open" : "The pack came too late to be checked";
        return End(Note(swap, $"The station can't tell who has the pack of bay {bay}. {why}."), SwapState.Unresolved);
    }

    // The step began before the swap actor last started.
    private bool IsResumed(Swap swap) => swap.StepAt.Run != view.Now.Run || !(view.Now.Since(swap.StepAt) <= view.Running);

    private TimeSpan InStep(Swap swap) => IsResumed(swap) ? view.Running : view.Now.Since(swap.StepAt)!.Value;

    private bool IsPatient(Swap swap) => InStep(swap) < view.Settling + Patience;

    // If the wall clock was set back across a restart, the time is taken to be over.
    private bool IsOver(Swap swap, TimeSpan limit) => !(view.Now.Since(swap.TurnAt) < limit);

    // A customer who acted at the last moment waits for the check. Any later, the station was down, and they are taken to have gone.
    private bool HasGone(Swap swap) =>
        IsOver(swap, (swap.Step == SwapStep.CheckingIn ? options.InTimeout : options.OutTimeout) + view.Settling + Patience);
}
