namespace GaugeActors.Tests.Mqtt;

/// <summary>What has arrived from other threads, in order, to be waited on.</summary>
internal sealed class Arrivals<T>
{
    public static readonly TimeSpan Patience = Seconds(30);

    private readonly List<T> _items = [];
    private TaskCompletionSource _added = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public T[] All
    {
        get
        {
            lock (_items)
                return [.. _items];
        }
    }

    public void Add(T item)
    {
        lock (_items)
            _items.Add(item);
        Interlocked.Exchange(ref _added, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
    }

    /// <summary>The first item that matches, or a later one.</summary>
    public async Task<T> WaitAsync(Func<T, bool> matches, int skip = 0)
    {
        using var limit = new CancellationTokenSource(Patience);
        while (true)
        {
            var added = Volatile.Read(ref _added).Task;
            foreach (var item in All.Where(matches).Skip(skip))
                return item;
            Assert.False(limit.IsCancellationRequested, $"It never came. The last were:\n{string.Join('\n', All.TakeLast(8))}");
            await added.WaitAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        }
    }
}
