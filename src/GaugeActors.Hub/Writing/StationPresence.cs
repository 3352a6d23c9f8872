using GaugeActors.Hub.Storage;
using GaugeActors.Time;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Writing;

/// <summary>Gathers what this node hears of stations, so that a thousand of them share one write each second.</summary>
internal sealed class StationPresence(TimeProvider clock)
{
    // A station has this long to come back after an answer, and the second after its connection has dropped.
    private static readonly TimeSpan AfterAnswer = TimeSpan.FromSeconds(30), AfterDrop = TimeSpan.FromSeconds(5);

    private readonly Lock _guard = new();
    private readonly Dictionary<string, long> _waitingUntil = [];
    private readonly Dictionary<string, object> _latestWait = [];
    private readonly double _dateSpeed = ISimulatedClock.DateSpeedOf(clock);
    private Dictionary<string, Heard> _unstored = [];

    public void OnUpload(string station, StationReport? report) => Note(station, report, waitsFor: null, AfterAnswer);

    /// <summary>Returns what to end the wait with.</summary>
    public object OnWait(string station, TimeSpan length)
    {
        lock (_guard)
        {
            Note(station, null, length, AfterAnswer);
            return _latestWait[station] = new();
        }
    }

    /// <summary>A wait whose connection was cut silently ends after the station has begun another, and then says nothing of the station.</summary>
    public void OnWaitEnded(string station, object wait, bool wasDropped)
    {
        lock (_guard)
        {
            if (_latestWait[station] == wait)
                Note(station, null, TimeSpan.Zero, wasDropped ? AfterDrop : AfterAnswer);
        }
    }

    /// <exception cref="IOException">The database failed; the news is kept for the next call.</exception>
    public void Store(HubDatabase database)
    {
        Dictionary<string, Heard> heard;
        lock (_guard)
            (heard, _unstored) = (_unstored, []);
        try
        {
            if (heard.Count > 0)
                database.Write(session => { StationStore.Put(session, heard); return 0; });
        }
        catch (IOException)
        {
            lock (_guard)
            {
                foreach (var (station, older) in heard)
                    _unstored[station] = _unstored.TryGetValue(station, out var newer) ? newer with { Report = newer.Report ?? older.Report } : older;
            }

            throw;
        }
    }

    private void Note(string station, StationReport? report, TimeSpan? waitsFor, TimeSpan grace)
    {
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        lock (_guard)
        {
            if (waitsFor is { } length)
                _waitingUntil[station] = now + (long)(_dateSpeed * length.TotalMilliseconds);
            var until = Math.Max(now, _waitingUntil.GetValueOrDefault(station)) + (long)(_dateSpeed * grace.TotalMilliseconds);
            _unstored[station] = new Heard(now, until, report ?? _unstored.GetValueOrDefault(station)?.Report);
        }
    }
}
