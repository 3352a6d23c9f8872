using Akka.Actor;
using GaugeActors.Events;

namespace GaugeActors.Ocpp;

/// <summary>What the station shows at one time.</summary>
/// <param name="Bays">Its bays.</param>
/// <param name="Packs">Its packs, by bay.</param>
/// <param name="Latest">Its latest swap, if it has had one.</param>
/// <param name="Unreported">The swap that is to be reported next, if it has begun and its record can be read.</param>
internal sealed record Observation(IReadOnlyList<BayStatus> Bays, IReadOnlyDictionary<string, PackStatus> Packs, SwapStatus? Latest, SwapStatus? Unreported) : INoSerializationVerificationNeeded
{
    public bool IsSwapping => Latest is { EndedAt: null };

    /// <summary>The swaps are read before the bays, so that a pack's transaction is reported before the swap that moved it.</summary>
    public static async Task<Observation> TakeAsync(IActorRef station, OcppSwapProgress? progress)
    {
        async Task<SwapStatus?> SwapBefore(long? number) =>
            (await station.Ask<SwapPage>(new GetSwaps { Before = number, Limit = 1 }, OcppSetup.AskTimeout).ConfigureAwait(false)).Swaps is [var swap] ? swap : null;

        var latest = await SwapBefore(null).ConfigureAwait(false);
        var unreported = latest?.Number > progress?.Number ? await SwapBefore(progress!.Number + 1).ConfigureAwait(false) : latest;
        var bays = await station.Ask<BaysAnswer>(new GetBays(), OcppSetup.AskTimeout).ConfigureAwait(false);
        var packs = await station.Ask<PacksAnswer>(new GetPacks(), OcppSetup.AskTimeout).ConfigureAwait(false);
        return new Observation(bays.Bays, packs.Packs.ToDictionary(pack => pack.Bay!), latest, unreported?.Number == progress?.Number ? unreported : null);
    }

    /// <summary>The pack in a bay, if it has been gauged and its figures are fresh.</summary>
    public PackStatus? PackIn(BayStatus bay) => Packs.GetValueOrDefault(bay.Name) is { Stale: false, SocPercent: not null } pack && pack.Id == bay.PackId ? pack : null;
}
