using GaugeActors.Hub.Storage;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Writing;

/// <summary>Gathers what this node hears of stations, so that a thousand of them share one write each second.</summary>
internal sealed class StationPresence(TimeProvider clock, double calendarSpeed = 1)
{
    // A station has this long to come back after an answer, and the second after its connection has dropped.
    private static readonly TimeSpan AfterAnswer = TimeSpan.FromSeconds(30), AfterDrop = TimeSpan.FromSeconds(5);

    private readonly Lock _guard = new();
    private readonly Dictionary<string, long> _waitingUntil = [];
    private Dictionary<string, Heard> _unstored = [];

    public void OnUpload(string station, StationReport? report) => Note(station, report, waitsFor: null, AfterAnswer);

    public void OnWait(string station, TimeSpan length) => Note(station, null, length, AfterAnswer);

    public void OnWaitEnded(string station, bool wasDropped) => Note(station, null, TimeSpan.Zero, wasDropped ? AfterDrop : AfterAnswer);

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
                _waitingUntil[station] = now + (long)(calendarSpeed * length.TotalMilliseconds);
            var until = Math.Max(now, _waitingUntil.GetValueOrDefault(station)) + (long)(calendarSpeed * grace.TotalMilliseconds);
            _unstored[station] = new Heard(now, until, report ?? _unstored.GetValueOrDefault(station)?.Report);
        }
    }
}
