namespace GaugeActors.Swaps;

/// <summary>A bay's lock and door.</summary>
/// <param name="Bay">The bay.</param>
/// <param name="IsLocked">What its lock was last set to; null if it has none, or that has never been moved.</param>
/// <param name="IsDoorShut">Null if it has no door pin.</param>
internal sealed record LockStatus(string Bay, bool? IsLocked, bool? IsDoorShut);
