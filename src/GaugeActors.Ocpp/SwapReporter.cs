using GaugeActors.Events;

namespace GaugeActors.Ocpp;

/// <summary>Queues what a swap's stored record says and the back office has not been told.</summary>
internal sealed class SwapReporter(OcppSetup setup, OcppState state)
{
    public const string Action = "BatterySwap";

    /// <summary>Returns whether a later swap is waiting to be reported.</summary>
    public bool Report(Observation seen, ChangeBuilder change)
    {
        // Swaps that ended before the station had a back office are not sent.
        if (state.Swap is not { } progress)
        {
            change.Swap = new OcppSwapProgress { Number = (seen.Latest?.Number ?? 0) + (seen.IsSwapping ? 0 : 1) };
            return seen.IsSwapping;
        }

        // A swap that finds no room stays in the station's record until there is some.
        if (state.Outbox.Count >= setup.Options.MaxQueued && state.Outbox.Values.Count(message => message.Action == Action) >= setup.Options.MaxQueued)
            return false;

        var next = seen.Unreported is { } swap && swap.Number == progress.Number ? Report(swap, progress, change)
            : seen.Unreported is null && seen.Latest?.Number > progress.Number ? new OcppSwapProgress { Number = progress.Number + 1 }
            : progress;
        change.Swap = next == progress ? null : next;
        return next.Number > progress.Number && seen.Latest?.Number >= next.Number;
    }

    private OcppSwapProgress Report(SwapStatus swap, OcppSwapProgress progress, ChangeBuilder change)
    {
        var (requestId, packsOut) = (RemoteSwaps.RequestIdOf(swap), progress.PacksOut);
        void Queue(string eventType, IEnumerable<SwappedPack> packs)
        {
            if (packs.Select(DataOf).ToList() is { Count: > 0 } batteryData)
                change.Queue(new Call(Action, new { eventType, requestId, idToken = new IdToken(swap.Customer, swap.CustomerType).Json, batteryData }));
        }

        if (swap.Order == SwapOrder.OutThenIn && (swap.State == SwapState.AwaitingPackIn || swap.PacksIn.Count > 0))
        {
            Queue("BatteryOut", swap.PacksOut.Skip(packsOut));
            packsOut = swap.PacksOut.Count;
        }

        Queue("BatteryIn", swap.PacksIn.Skip(progress.PacksIn));
        if (swap.EndedAt is null)
            return progress with { PacksIn = swap.PacksIn.Count, PacksOut = packsOut };

        Queue("BatteryOut", swap.PacksOut.Skip(packsOut).Concat(swap.Returned));
        if (swap.State != SwapState.Unresolved && (swap.Owed > 0 || swap is { State: SwapState.TimedOut, Order: SwapOrder.OutThenIn, PacksOut: [] }))
            Queue("BatteryOutTimeout", swap.Offered.Count > 0 ? swap.Offered : swap.PacksIn.Except(swap.Returned));
        if (swap.State != SwapState.Completed)
        {
            var info = FormattableString.Invariant($"Request {requestId}; packs owed to the customer: {swap.Owed}. {string.Join(' ', swap.Notes)}");
            change.QueueProblem(new { name = DeviceModel.Controller }, $"Swap{swap.State}", info.TrimEnd(), isRaised: true);
        }

        return new OcppSwapProgress { Number = swap.Number + 1 };
    }

    // OCPP requires both figures, so one that is unknown is said to be so.
    private BatteryData DataOf(SwappedPack pack) => new(
        setup.EvseOf(pack.Bay),
        BatteryData.Shorten(pack.PackId),
        BatteryData.Percent(pack.SocPercent ?? 0),
        BatteryData.Percent(pack.HealthPercent ?? 100),
        ProductionDate: null,
        pack.SocPercent is null ? "soC and soH unknown" : pack.HealthPercent is null ? "soH unknown" : null);
}
