namespace GaugeActors.Benchmarks.Chaos.Fleet;

/// <summary>The quarantines and releases that were ordered anywhere in the fleet. Each hold is known by a reason of its own.</summary>
internal sealed class HoldOrders(Diary diary)
{
    private readonly List<Order> _orders = [];

    /// <summary>Returns the new hold's reason. The site is null at the hub.</summary>
    public string Quarantine(string packId, Site? site, int step)
    {
        _orders.Add(new Order(packId, $"Check {_orders.Count + 1}", IsRelease: false, site, step));
        return _orders[^1].Reason;
    }

    /// <summary>A release names the holds that stood where it was ordered.</summary>
    public void Release(string packId, IEnumerable<string> named, Site? site, int step) =>
        _orders.AddRange(named.Select(reason => new Order(packId, reason, IsRelease: true, site, step)));

    /// <summary>What was ordered at a station after a step is gone, and the hub may never have heard of it.</summary>
    public void Lose(Site site, int after) => _orders.FindAll(order => order.Site == site && order.Step > after).ForEach(order => order.MayBeLost = true);

    public void Check(string packId, IReadOnlyList<string> standing)
    {
        foreach (var hold in _orders.Where(order => order.PackId == packId && !order.IsRelease))
        {
            var releases = _orders.FindAll(order => order.IsRelease && order.Reason == hold.Reason);
            if (releases.Count == 0 && !hold.MayBeLost)
                diary.Check("a hold that no release named stands", standing.Contains(hold.Reason), () => $"{hold.Reason} of {packId}");
            else if (releases.Exists(release => !release.MayBeLost))
                diary.Check("a hold that a release named has ended", !standing.Contains(hold.Reason), () => $"{hold.Reason} of {packId}");
            else
                diary.Count("outcome: an order was on a lost disk only");
        }
    }

    private sealed record Order(string PackId, string Reason, bool IsRelease, Site? Site, int Step)
    {
        public bool MayBeLost { get; set; }
    }
}
