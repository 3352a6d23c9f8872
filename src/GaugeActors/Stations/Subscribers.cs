namespace GaugeActors.Stations;

/// <summary>The subscribers to one kind of change. None may block.</summary>
internal sealed class Subscribers<T>
    where T : class
{
    private readonly Dictionary<object, Action<T>> _all = [];

    /// <summary>Adds one, and sends it the current state.</summary>
    public void Add(object key, Action<T> send, IEnumerable<T> current)
    {
        _all[key] = send;
        foreach (var item in current)
            send(item);
    }

    public void Remove(object key) => _all.Remove(key);

    public void OnListen(Listen<T> request, IEnumerable<T> current)
    {
        if (request.On)
            Add(request.Listener, request.Listener, current);
        else
            Remove(request.Listener);
    }

    public void Publish(T? change)
    {
        if (change is null)
            return;
        foreach (var send in _all.Values)
            send(change);
    }
}
