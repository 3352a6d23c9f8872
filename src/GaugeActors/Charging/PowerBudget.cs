using GaugeActors.Bays;

namespace GaugeActors.Charging;

/// <summary>
/// Shares the power budget out among the bays, so that the next pack is ready soonest. Power that is taken from one
/// bay is given to another only once the first has said that its charger no longer draws it, so the budget is never passed.
/// </summary>
internal sealed class PowerBudget(IDictionary<string, BayOptions> bays, double? budgetW)
{
    // Sums of watts are rounded, and a share must not be refused over that.
    private const double RoundingW = 1e-9;

    private readonly Dictionary<string, Share> _shares = bays.Where(bay => bay.Value.HasCharger).ToDictionary(
        bay => bay.Key, bay => new Share(bay.Key, isFixed: bay.Value.Charger is null) { GrantedW = budgetW is null ? double.PositiveInfinity : 0 });

    private double? _budgetW = budgetW;

    public PowerBudgetStatus Status => new(_budgetW, Math.Round(_shares.Values.Sum(share => share.Demand?.HeldW ?? 0), 2));

    public Refusal? Check(double? watts) =>
        watts is not (null or (>= 0 and <= 1e9)) ? Refusal.Invalid($"Expected a budget of 0 to 1e9 W, found {watts}.")
        : watts is not null && bays.FirstOrDefault(bay => bay.Value is { HasCharger: true, Charger: null, ChargerW: null }).Key is { } unknown
            ? Refusal.Conflict($"Bay {unknown} has no charger-w, so a budget can't allow for its charger.")
        : null;

    /// <summary>Changes the budget, and returns the grants to send.</summary>
    public List<PowerGrant> Set(double? watts)
    {
        _budgetW = watts;
        return watts is null ? [.. _shares.Values.Select(share => share.Grant(double.PositiveInfinity))] : Allocate(watts.Value);
    }

    /// <summary>Takes a bay's demand, and returns the grants to send. A bay that has missed its last grant is sent it again.</summary>
    public List<PowerGrant> Update(PowerDemand demand)
    {
        var share = _shares[demand.Bay];
        share.Take(demand);
        var grants = _budgetW is { } watts ? Allocate(watts) : [];
        if (!share.IsAcknowledged && !grants.Exists(grant => grant.Bay == demand.Bay))
            grants.Add(share.LastGrant);
        return grants;
    }

    private List<PowerGrant> Allocate(double budgetW)
    {
        // What a charger still draws after it should have stopped can't be planned with.
        var lingeringW = _shares.Values.Sum(share => share.Demand is { WantedW: 0 } demand ? demand.HeldW : 0);
        var (grants, unplannedW, isFixedWaiting) = (new List<PowerGrant>(), Math.Max(0, budgetW - lingeringW) + RoundingW, false);
        var unreservedW = budgetW + RoundingW - _shares.Values.Sum(share => share.ReservedW);

        // A charger that can only be switched is not interrupted for another pack, which spares its relay.
        foreach (var share in _shares.Values.OrderBy(share => !(share.IsFixed && share.GrantedW > 0)).ThenBy(share => share.Demand?.Rank))
        {
            var (wantedW, leastW) = (share.Demand?.WantedW ?? 0, share.Demand?.LeastW ?? 0);
            var fits = leastW <= unplannedW && !(share.IsFixed && share.GrantedW == 0 && isFixedWaiting);
            var plannedW = fits ? Math.Min(wantedW, unplannedW) : 0;

            // Smaller ones may not go on passing a large one that waits.
            isFixedWaiting |= share.IsFixed && !fits && leastW <= budgetW;
            unplannedW -= plannedW;
            var grantW = plannedW <= share.ReservedW ? plannedW : Math.Min(plannedW, share.ReservedW + Math.Max(0, unreservedW));
            if (plannedW < share.GrantedW || (grantW > share.GrantedW + RoundingW && grantW >= leastW))
            {
                unreservedW -= Math.Max(0, grantW - share.ReservedW);
                grants.Add(share.Grant(grantW));
            }
        }

        return grants;
    }

    private sealed class Share(string bay, bool isFixed)
    {
        private int _number;

        // The most that the bay may still believe that it has.
        private double _unacknowledgedW;

        public bool IsFixed => isFixed;

        public PowerDemand? Demand { get; private set; }

        public double GrantedW { get; set; }

        public double ReservedW => Math.Max(Math.Max(GrantedW, _unacknowledgedW), Demand?.HeldW ?? 0);

        public bool IsAcknowledged => Demand?.Grant == _number;

        public PowerGrant LastGrant => new(bay, _number, GrantedW);

        public void Take(PowerDemand demand) => (Demand, _unacknowledgedW) = (demand, demand.Grant == _number ? 0 : _unacknowledgedW);

        public PowerGrant Grant(double watts)
        {
            (_number, _unacknowledgedW, GrantedW) = (_number + 1, Math.Max(_unacknowledgedW, GrantedW), watts);
            return LastGrant;
        }
    }
}
