using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Akka.Actor;
using Akka.Hosting;

namespace GaugeActors;

/// <summary>
/// A running station, for code outside actors; get it with <see cref="GaugeActorsHosting.GetGaugeStation"/>.
/// Actors can send the same
/// queries to the actor registered under this type.
/// </summary>
public sealed class GaugeStation
{
    private const int UpdatesKept = 16_384;
    private static readonly TimeSpan QueryTimeout = TimeSpan.FromSeconds(10);

    private readonly IReadOnlyActorRegistry _registry;

    internal GaugeStation(IReadOnlyActorRegistry registry) => _registry = registry;

    /// <summary>The packs now in a bay.</summary>
    public async Task<IReadOnlyList<PackStatus>> GetPacksAsync(CancellationToken cancel = default) =>
        (await AskAsync<PacksAnswer>(new GetPacks(), cancel).ConfigureAwait(false)).Packs;

    /// <summary>One pack, present or not; null if it was never seen.</summary>
    public async Task<PackStatus?> GetPackAsync(string id, CancellationToken cancel = default) =>
        (await AskAsync<PackAnswer>(new GetPack(id), cancel).ConfigureAwait(false)).Pack;

    /// <summary>The bays.</summary>
    public async Task<IReadOnlyList<BayStatus>> GetBaysAsync(CancellationToken cancel = default) =>
        (await AskAsync<BaysAnswer>(new GetBays(), cancel).ConfigureAwait(false)).Bays;

    /// <summary>Tells the gauge that the charger has finished with a pack.</summary>
    public async Task ReportFullAsync(string id, CancellationToken cancel = default) =>
        (await _registry.GetAsync<GaugeStation>(cancel).ConfigureAwait(false)).Tell(new ReportFull(id));

    /// <summary>Each pack as it is now, then every update. A reader that falls far behind loses the oldest, and slows no one.</summary>
    public async IAsyncEnumerable<PackUpdate> WatchAsync([EnumeratorCancellation] CancellationToken cancel = default)
    {
        var station = await _registry.GetAsync<GaugeStation>(cancel).ConfigureAwait(false);
        var updates = Channel.CreateBounded<PackUpdate>(new BoundedChannelOptions(UpdatesKept) { FullMode = BoundedChannelFullMode.DropOldest });
        var listen = new Listen(update => updates.Writer.TryWrite(update), On: true);
        station.Tell(listen);
        try
        {
            await foreach (var update in updates.Reader.ReadAllAsync(cancel).ConfigureAwait(false))
                yield return update;
        }
        finally
        {
            station.Tell(listen with { On = false });
        }
    }

    private async Task<T> AskAsync<T>(object query, CancellationToken cancel)
    {
        var station = await _registry.GetAsync<GaugeStation>(cancel).ConfigureAwait(false);
        return await station.Ask<T>(query, QueryTimeout, cancel).ConfigureAwait(false);
    }
}
