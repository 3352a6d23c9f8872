namespace GaugeActors;

/// <summary>Asks for the <see cref="PowerBudgetStatus"/>.</summary>
internal sealed record GetPowerBudget;

/// <summary>Changes the power budget until the station next starts. Answered with the <see cref="PowerBudgetStatus"/>, or a <see cref="Refusal"/>.</summary>
/// <param name="BudgetW">The most that all chargers may draw together: 0 stops them all, and null lifts the limit.</param>
internal sealed record SetPowerBudget(double? BudgetW);

/// <summary>The station's power budget.</summary>
public sealed record PowerBudgetStatus
{
    internal PowerBudgetStatus(double? budgetW, double inUseW) => (BudgetW, InUseW) = (budgetW, inUseW);

    /// <summary>The most that all chargers may draw together; null if there is no limit.</summary>
    public double? BudgetW { get; }

    /// <summary>The most that they can be drawing now, by their set-points and <see cref="BayOptions.ChargerW"/>.</summary>
    public double InUseW { get; }
}
