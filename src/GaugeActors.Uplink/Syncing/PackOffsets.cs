using GaugeActors.Uplink.Reading;

namespace GaugeActors.Uplink.Syncing;

/// <summary>Keeps each pack's offset. That of a pack in a bay is held in memory and stored now and then, since sending twice does no harm and each write wears the disk.</summary>
internal sealed class PackOffsets(StationAccess station)
{
    private const string KeyPrefix = "uplink-";
    private const int MostUnstoredEvents = 500;

    private readonly Dictionary<string, (PackOffset Offset, long StoredAt)> _open = [];

    /// <summary>The packs that the hub takes to be in a bay.</summary>
    public IEnumerable<string> Open => _open.Keys;

    public async Task<PackOffset> LoadAsync(string packId, int epoch, CancellationToken cancel)
    {
        var offset = _open.TryGetValue(packId, out var held) ? held.Offset : await station.LoadAsync<PackOffset>(KeyPrefix + packId, cancel).ConfigureAwait(false);
        return offset.Epoch == epoch ? offset : new PackOffset { Epoch = epoch };
    }

    /// <summary>Whether saving it writes nothing to the journal.</summary>
    public bool CanWait(PackNews news) => _open.TryGetValue(news.PackId, out var held) && news is { Offset: { IsOpen: true } offset, Holds.Count: 0 }
        && offset.Sequence - held.StoredAt < MostUnstoredEvents && (offset.Epoch, offset.Stay?.Id) == (held.Offset.Epoch, held.Offset.Stay?.Id);

    public async Task SaveAsync(PackNews news, CancellationToken cancel)
    {
        var (offset, canWait) = (news.Offset, CanWait(news));
        if (!canWait)
            await station.SaveAsync(KeyPrefix + news.PackId, offset, cancel).ConfigureAwait(false);

        if (offset.IsOpen)
            _open[news.PackId] = (offset, canWait ? _open[news.PackId].StoredAt : offset.Sequence);
        else
            _open.Remove(news.PackId);
    }
}
