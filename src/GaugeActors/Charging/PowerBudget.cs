namespace GaugeActors.Charging;

/// <summary>Lets a bay's charger on. The ticket names one spell of waiting, so a late grant can't be used in the next.</summary>
internal sealed record Grant(string Bay, int Ticket);

/// <summary>Picks which bays charge. A bay keeps its share until it says that its charger is off, so the budget is never passed.</summary>
internal sealed class PowerBudget(GaugeActorsOptions options, double budgetW)
{
    private readonly Dictionary<string, int> _waiting = [], _granted = [];

    /// <summary>Takes a bay's status, and returns who may now start. The fullest go first: they are the soonest ready.</summary>
    public List<Grant> Post(BayStatus bay, Func<string, double?> socPercent)
    {
        var wants = bay.Charger is ChargerState.On or ChargerState.PowerBudget;
        if (wants && _granted.TryGetValue(bay.Name, out var ticket) && ticket == bay.Ticket)
            return [];

        _granted.Remove(bay.Name);
        _waiting.Remove(bay.Name);
        if (wants)
            _waiting[bay.Name] = bay.Ticket;

        var (grants, spareW) = (new List<Grant>(), budgetW - _granted.Keys.Sum(Watts));
        foreach (var (name, waited) in _waiting.OrderByDescending(entry => socPercent(entry.Key)).ToList())
        {
            if (Watts(name) > spareW)
                break;
            (spareW, _granted[name]) = (spareW - Watts(name), waited);
            _waiting.Remove(name);
            grants.Add(new Grant(name, waited));
        }

        return grants;
    }

    private double Watts(string bay) => options.Bays[bay].ChargerW!.Value;
}
