namespace GaugeActors.Web.Api;

/// <summary>The updates waiting for one subscriber. Only the latest status of each bay, pack and swap is kept, so posting never blocks.</summary>
internal sealed class Backlog(int capacity)
{
    private readonly Lock _lock = new();
    private readonly Dictionary<(string Kind, string Name), (long Order, object Status)> _latest = [];
    private long _posted;
    private bool _overflowed;

    public void Post(string kind, string name, object status)
    {
        lock (_lock)
        {
            _overflowed |= _latest.Count >= capacity && !_latest.ContainsKey((kind, name));
            if (!_overflowed)
                _latest[(kind, name)] = (_posted++, status);
        }
    }

    /// <summary>Empties it, oldest first. Null once something has been lost, after which the subscriber must start again.</summary>
    public IReadOnlyList<(string Kind, object Status)>? Take()
    {
        lock (_lock)
        {
            var taken = _overflowed ? null : _latest.OrderBy(entry => entry.Value.Order).Select(entry => (entry.Key.Kind, entry.Value.Status)).ToList();
            _latest.Clear();
            return taken;
        }
    }
}
