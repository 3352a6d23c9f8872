namespace GaugeActors.Devices;

/// <summary>A charger that takes set-points.</summary>
/// <remarks>
/// While a pack charges, the set-points are sent again at each voltage check. The charger must stop by itself when they
/// cease to come, because a host that has died can't tell it to.
/// A call must not block its thread. Calls don't overlap, except that a stop does not wait for a call that has been cancelled.
/// </remarks>
public interface ICharger
{
    /// <summary>Has the charger deliver at most this current, up to this voltage. Both are 0 to stop it. Throw if that may not have worked.</summary>
    Task SetAsync(double currentA, double voltageV, CancellationToken cancel);
}
