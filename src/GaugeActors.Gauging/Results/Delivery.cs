namespace GaugeActors.Gauging;

/// <summary>What a pack could deliver at a stated load.</summary>
/// <param name="RemainingAh">The charge, down to the empty voltage.</param>
/// <param name="RemainingWh">The energy in it.</param>
/// <param name="RunTime">How long that would last.</param>
public readonly record struct Delivery(double RemainingAh, double RemainingWh, TimeSpan RunTime);
