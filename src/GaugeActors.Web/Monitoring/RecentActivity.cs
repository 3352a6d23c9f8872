namespace GaugeActors.Web.Monitoring;

/// <summary>Keeps a station's latest activity in memory. Each kind has its own room, so that a frequent one does not push out a rare one.</summary>
internal sealed class RecentActivity
{
    private const int KeptOfEachKind = 10;

    private readonly Lock _lock = new();
    private readonly List<Activity> _newestFirst = [];

    public IReadOnlyList<Activity> NewestFirst
    {
        get
        {
            lock (_lock)
                return [.. _newestFirst];
        }
    }

    public static async Task<RecentActivity> StartAsync(Task<StationLink> link, CancellationToken stopping)
    {
        var (station, recent, writer) = (await link, new RecentActivity(), new ActivityWriter());
        station.Listen<PackUpdate>(update => recent.Add(writer.Describe(update)), stopping);
        station.Listen<SwapStatus>(swap => recent.Add(ActivityWriter.Describe(swap) is { } ended ? [ended] : []), stopping);
        return recent;
    }

    public void Add(IReadOnlyList<Activity> activities)
    {
        foreach (var activity in activities)
        {
            lock (_lock)
            {
                _newestFirst.Remove(activity);
                _newestFirst.Insert(0, activity);
                if (_newestFirst.Count(kept => kept.Kind == activity.Kind) > KeptOfEachKind)
                    _newestFirst.RemoveAt(_newestFirst.FindLastIndex(kept => kept.Kind == activity.Kind));
            }
        }
    }
}
