using GaugeActors.Events;

namespace GaugeActors.Swaps;

// Taking the customer's packs in.
internal sealed partial class SwapSteps
{
    // The bays that the swap has emptied come first. The customer stands at them, and may have put a pack in already.
    private Swap AskForPacks(Swap swap)
    {
        var emptied = swap.Out.Select(pack => pack.Bay).Distinct().Where(bay => !swap.In.Any(pack => pack.Bay == bay) || view.IsEmpty(bay)).ToList();
        string[] bays = [.. emptied.OrderBy(view.IsEmpty).Union(_choices.Empty(swap)).Take(ToTake(swap))];
        return bays.Length < ToTake(swap)
            ? End(Note(swap, "Too few bays are empty."), SwapState.Refused)
            : Watch(To(swap, SwapStep.AwaitingIn) with { Bays = bays, OtherEmpty = [.. _choices.OtherEmpty(bays).Union(emptied.Except(bays))], Opened = [] });
    }

    private Swap? AwaitIn(Swap swap)
    {
        if (Filled(swap).Count(bay => view.IsDoorShut(bay) != false) >= ToTake(swap) || swap.IsCancelled || IsOver(swap, options.InTimeout))
            return To(swap, SwapStep.CheckingIn);
        if (Replace(swap) is { } replaced)
            return replaced.Held.Length < ToGive(swap) ? To(replaced, SwapStep.CheckingIn) : replaced;
        return NoteOpened(swap, swap.Bays) ?? AvoidJammedBays(swap);
    }

    // The bay that is given up is still watched, in case a pack goes in just as it is locked.
    private Swap? AvoidJammedBays(Swap swap)
    {
        var jammed = Jammed(swap, swap.Bays.Where(view.IsEmpty));
        string[] others = [.. _choices.Empty(swap).Except(swap.Bays).Take(jammed.Length)];
        return jammed.Length == 0 || others.Length < jammed.Length
            ? null
            : NoteJammed(swap, jammed) with { Bays = [.. swap.Bays.Except(jammed), .. others], OtherEmpty = [.. swap.OtherEmpty.Except(others), .. jammed] };
    }

    private Swap? CheckIn(Swap swap)
    {
        var filled = Filled(swap).ToList();
        bool IsClear(string bay) => view.IsShut(bay) && (view.IsEmpty(bay) || view.PackIn(bay) is not null);
        if (InStep(swap) < view.Settling || (IsPatient(swap) && !swap.Bays.Concat(filled).All(IsClear)))
            return null;

        var isShort = swap.Held.Length < ToGive(swap);
        if (!isShort && !swap.IsCancelled && !HasGone(swap))
        {
            if (Replace(swap) is { } replaced)
                return replaced;
            if (!AreAllHeld(swap))
                return null;
        }

        // A pack behind an open door can still be pulled, so it is not in yet.
        var shut = filled.FindAll(view.IsShut);
        if (shut.Count < ToTake(swap) && !swap.IsCancelled && !isShort && !IsOver(swap, options.InTimeout))
            return To(swap, SwapStep.AwaitingIn);

        var (inspected, good) = Inspect(isShort ? Note(swap, "No other pack is ready.") : swap, shut.Take(ToTake(swap)));
        string[] unwanted = [.. filled.Concat(swap.Bays.Where(bay => !view.IsKnown(bay))).Except(good.Select(pack => pack.Bay))];
        return Accept(inspected, good, unwanted, isShort);
    }

    private (Swap Swap, List<SwappedPack> Good) Inspect(Swap swap, IEnumerable<string> bays)
    {
        var good = new List<SwappedPack>();
        foreach (var bay in bays)
        {
            var pack = view.Record(bay, view.PackIdIn(bay) ?? "");
            if ((view.PackIn(bay) is { } status ? _choices.WhyRefused(status) : "it can't be read") is { } why)
                swap = Note(swap, $"The pack in bay {bay} was refused: {why}.") with { Refused = [.. swap.Refused, pack] };
            else
                good.Add(pack);
        }

        return (swap, good);
    }

    // The good packs are counted in whatever comes next: if the customer leaves without them, the station has them and owes as many.
    private Swap Accept(Swap swap, List<SwappedPack> good, string[] unwanted, bool isShort)
    {
        var isWhole = good.Count == ToTake(swap);
        var counted = swap with { In = [.. swap.In, .. good] };
        var failure = swap.IsCancelled ? SwapState.Cancelled : isShort || swap.Refused.Length > 0 ? SwapState.Refused : SwapState.TimedOut;
        if (swap.Owed < 0)
            return Return(counted, unwanted, isWhole ? SwapState.Completed : failure);
        if (!isWhole || isShort || swap.IsCancelled || HasGone(swap))
            return Return(counted, [.. good.Select(pack => pack.Bay), .. unwanted], failure);

        var noted = unwanted.Where(view.IsKnown).Aggregate(counted, (before, bay) => Note(before, $"The pack in bay {bay} is one too many, and is not counted."));
        return Watch(To(noted, SwapStep.Holding) with { TurnAt = view.Now, Bays = [], OtherEmpty = unwanted });
    }

    // The bays that the customer may have put a pack into, and that are no longer empty; those that they were sent to come first.
    private IEnumerable<string> Filled(Swap swap) => swap.Bays.Concat(swap.OtherEmpty).Where(bay => view.PackIdIn(bay) is not null || view.HasSilentPack(bay));
}
