namespace GaugeActors.Devices;

/// <summary>A charger that takes set-points. Calls never overlap.</summary>
/// <remarks>
/// While a pack charges, the set-points are sent again at each voltage check. The charger must stop by itself when they
/// cease to come, because a host that has died can't tell it to.
/// </remarks>
public interface ICharger
{
    /// <summary>Has the charger deliver at most this current, up to this voltage. Both are 0 to stop it. Throw if that may not have worked.</summary>
    Task SetAsync(double currentA, double voltageV, CancellationToken cancel);
}
