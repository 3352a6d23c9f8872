using GaugeActors.Bays;

namespace GaugeActors.Charging;

/// <summary>Picks which bays charge. A bay keeps its share until it says that its charger is off, so the budget is never passed.</summary>
internal sealed class PowerBudget(IDictionary<string, BayOptions> bays, double budgetW)
{
    private readonly Dictionary<string, int> _waiting = [], _granted = [];

    /// <summary>Takes a bay's status, and returns who may now start. The fullest go first: they are the soonest ready.</summary>
    public List<PowerGrant> Update(BayStatus bay, Func<string, double?> socPercent)
    {
        var wants = bay.Charger is ChargerState.On or ChargerState.PowerBudget;
        if (wants && _granted.TryGetValue(bay.Name, out var request) && request == bay.PowerRequest)
            return [];

        _granted.Remove(bay.Name);
        _waiting.Remove(bay.Name);
        if (wants)
            _waiting[bay.Name] = bay.PowerRequest;

        var (grants, spareW) = (new List<PowerGrant>(), budgetW - _granted.Keys.Sum(Watts));
        foreach (var (name, waited) in _waiting.OrderByDescending(entry => socPercent(entry.Key)).ToList())
        {
            if (Watts(name) > spareW)
                break;
            (spareW, _granted[name]) = (spareW - Watts(name), waited);
            _waiting.Remove(name);
            grants.Add(new PowerGrant(name, waited));
        }

        return grants;
    }

    private double Watts(string bay) => bays[bay].ChargerW!.Value;
}
