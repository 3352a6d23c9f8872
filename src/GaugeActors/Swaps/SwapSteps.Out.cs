using GaugeActors.Events;

namespace GaugeActors.Swaps;

// Giving ready packs out.
internal sealed partial class SwapSteps
{
    private Swap Offer(Swap swap) =>
        Watch(To(swap, SwapStep.AwaitingOut) with { Held = [.. swap.Held.Select(held => view.Record(held.Bay, held.PackId, held))], Opened = [] });

    private Swap? AwaitOut(Swap swap)
    {
        if (NoteOpened(swap, swap.Held.Select(held => held.Bay)) is { } opened)
            return opened;

        var left = Left(swap);
        var isSpoiled = left.Exists(held => _choices.WhyLost(held, swap, isPatient: true) is not null);
        if (Gone(swap).Count >= swap.Held.Length || isSpoiled || swap.IsCancelled || IsOver(swap, options.OutTimeout))
        {
            // A door may have opened and shut while the swap actor was down.
            return To(IsResumed(swap) ? swap with { Opened = [.. swap.Held.Select(held => held.Bay)] } : swap, SwapStep.CheckingOut);
        }

        var jammed = Jammed(swap, left.Select(held => held.Bay));
        return jammed.Length > 0 && _choices.Ready(swap).Count() >= jammed.Length ? To(NoteJammed(swap, jammed), SwapStep.CheckingOut) : null;
    }

    private Swap? CheckOut(Swap swap)
    {
        if (NoteOpened(swap, swap.Held.Select(held => held.Bay)) is { } opened)
            return opened;

        // A pack can be pulled through an open door though its bay is locked.
        var (gone, left) = (Gone(swap), Left(swap));
        var unsure = left.Find(held => !view.IsKnown(held.Bay) || !view.IsShut(held.Bay));
        if (left.Count + swap.OtherPacks.Length > 0 && (InStep(swap) < view.Settling || (unsure is not null && IsPatient(swap))))
            return null;

        // Without a presence pin, a chip that falls silent looks like a pack that was pulled.
        if (!IsResumed(swap) && gone.Find(pack => view.HasLock(pack.Bay) && view.IsDoorShut(pack.Bay) == true && !swap.Opened.Contains(pack.Bay)) is { } silent)
            return End(Note(swap, $"The station can't tell who has the pack of bay {silent.Bay}. It fell silent, but its door did not open."), SwapState.Unresolved);

        var missing = swap.Held.Length - gone.Count;
        swap = gone.Aggregate(swap, CountTaken) with { Held = [.. left.Where(held => !swap.Jammed.Contains(held.Bay)).Take(missing)] };
        return unsure is not null ? EndUnresolved(swap, unsure.Bay)
            : missing <= 0 && swap.Owed == 0 ? EndEven(swap)
            : swap.IsCancelled ? Undo(swap, SwapState.Cancelled)
            : missing <= 0 && swap.Owed < 0 ? Undo(swap, SwapState.TimedOut)
            : IsOver(swap, options.OutTimeout) ? End(swap, SwapState.TimedOut)
            : Watch(To(swap, SwapStep.Holding));
    }

    // Where there are no locks, a customer can take a pack before it is offered. It is theirs then, and no second one is offered.
    private Swap? CountTakenEarly(Swap swap)
    {
        var gone = Gone(swap).FindAll(pack => !view.HasLock(pack.Bay));
        var bays = gone.ConvertAll(pack => pack.Bay);
        return gone.Count == 0 ? null : gone.Aggregate(swap, CountTaken) with
        {
            Held = [.. swap.Held.Where(held => !bays.Contains(held.Bay))],
            OtherEmpty = [.. swap.OtherEmpty.Union(bays)],
        };
    }

    private Swap CountTaken(Swap swap, PackInPlace pack)
    {
        swap = swap with { OtherPacks = [.. swap.OtherPacks.Where(other => other.Bay != pack.Bay)] };
        if (swap.In.Except(swap.Returned).FirstOrDefault(own => own.Bay == pack.Bay) is { } back)
            return Note(swap, $"The customer took their own pack back from bay {pack.Bay}.") with { Returned = [.. swap.Returned, back] };

        var held = Array.Find(swap.Held, held => held.Bay == pack.Bay);
        if (held is null)
            swap = Note(swap, $"The pack in bay {pack.Bay} was pulled, which was not the one offered.");
        if (view.LastSeen.GetValueOrDefault(pack.Bay) is { } last && last.Id == pack.PackId && (last with { ReservedUntil = null }).WhyNotReady is { } why)
            swap = Note(swap, $"Pack {pack.PackId} was taken though {why}.");
        return swap with { Out = [.. swap.Out, view.Record(pack.Bay, pack.PackId, held)] };
    }

    private List<SwappedPack> Left(Swap swap) => [.. swap.Held.Where(held => !view.HasLeft(held.Bay, held.PackId))];

    private List<PackInPlace> Gone(Swap swap) =>
    [
        .. swap.Held.Except(Left(swap)).Select(held => new PackInPlace { Bay = held.Bay, PackId = held.PackId }),
        .. swap.OtherPacks.Where(other => view.HasLeftUnlessNamed(other.Bay, other.PackId)),
    ];
}
