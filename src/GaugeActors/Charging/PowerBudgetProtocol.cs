namespace GaugeActors;

/// <summary>Asks for the <see cref="PowerBudgetStatus"/>.</summary>
public sealed record GetPowerBudget;

/// <summary>Changes the power budget until the station next starts. Answered with the <see cref="PowerBudgetStatus"/>, or a <see cref="Refusal"/>.</summary>
/// <param name="BudgetW">The most that all chargers may draw together: 0 stops them all, and null lifts the limit.</param>
public sealed record SetPowerBudget(double? BudgetW);

/// <summary>The station's power budget.</summary>
/// <param name="BudgetW">The most that all chargers may draw together; null if there is no limit.</param>
/// <param name="InUseW">The most that they can be drawing now, by their set-points and <see cref="BayOptions.ChargerW"/>.</param>
public sealed record PowerBudgetStatus(double? BudgetW, double InUseW);
