using GaugeActors.Events;

namespace GaugeActors.Swaps;

// Undoing a swap that can't go ahead.
internal sealed partial class SwapSteps
{
    // Gives the customer back as many of their own packs as they are owed; or, if they have taken packs and owe them, asks for those.
    private Swap Undo(Swap swap, SwapState outcome)
    {
        if (swap.Owed < 0)
            return swap.IsCancelled || HasGone(swap) ? End(swap, outcome) : AskForPacks(swap with { Held = [], TurnAt = view.Now });

        var own = swap.In.Except(swap.Returned).Where(pack => !view.HasLeftUnlessNamed(pack.Bay, pack.PackId));
        return Return(swap, [.. own.Take(swap.Owed).Select(pack => pack.Bay)], outcome);
    }

    // After a time-out no bay is opened, as it may be a passer-by who finds it so. What is left in the bays is still recorded.
    private Swap Return(Swap swap, string[] bays, SwapState outcome)
    {
        if (bays.Length == 0)
            return End(swap, outcome);

        var step = outcome == SwapState.TimedOut || HasGone(swap) ? SwapStep.CheckingReturn : SwapStep.Returning;
        return To(EndWatch(swap), step) with { Bays = [.. bays.Distinct()], Outcome = outcome, TurnAt = view.Now, Held = [] };
    }

    private Swap? AwaitReturn(Swap swap) => IsOver(swap, options.OutTimeout) || swap.Bays.All(view.IsEmpty) ? To(swap, SwapStep.CheckingReturn) : null;

    private Swap? CheckReturn(Swap swap)
    {
        var own = swap.In.Except(swap.Returned).Where(pack => swap.Bays.Contains(pack.Bay)).ToList();
        bool IsSure(string bay) => swap.Refused.Any(pack => pack.Bay == bay)
            ? view.IsKnown(bay) || view.HasSilentPack(bay)
            : own.Exists(pack => pack.Bay == bay) && view.IsKnown(bay) && view.IsShut(bay);

        var left = swap.Bays.Where(bay => !view.IsEmpty(bay)).ToList();
        var unsure = left.Find(bay => !IsSure(bay));
        if (left.Count > 0 && (InStep(swap) < view.Settling || (unsure is not null && IsPatient(swap))))
            return null;

        swap = swap with { Returned = [.. swap.Returned, .. own.Where(pack => view.HasLeftUnlessNamed(pack.Bay, pack.PackId))] };
        swap = left.Where(IsSure).Aggregate(swap, (noted, bay) => Note(noted, $"The customer left a pack in bay {bay}."));
        return unsure is null ? End(swap, swap.Outcome!.Value) : EndUnresolved(swap, unsure);
    }
}
