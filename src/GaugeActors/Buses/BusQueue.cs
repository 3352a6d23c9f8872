namespace GaugeActors.Buses;

/// <summary>The transactions that wait for a bus. Readings go first, because a dead chip makes probes and retries slow.</summary>
internal sealed class BusQueue
{
    // So that on a saturated bus, packs are still seen to come and go.
    private const int MostReadingsInARow = 2;

    private readonly Queue<Transaction> _readings = [], _others = [];
    private int _readingsInARow;

    public int Count => _readings.Count + _others.Count;

    public bool HasReadings => _readings.Count > 0;

    public void Add(Transaction transaction) => (transaction is { IsProbe: false, Retries: 0 } ? _readings : _others).Enqueue(transaction);

    public Transaction Take()
    {
        var isReading = _readings.Count > 0 && (_others.Count == 0 || _readingsInARow < MostReadingsInARow);
        _readingsInARow = isReading && _others.Count > 0 ? _readingsInARow + 1 : 0;
        return (isReading ? _readings : _others).Dequeue();
    }
}
