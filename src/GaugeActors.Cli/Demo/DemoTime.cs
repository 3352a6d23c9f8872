using GaugeActors.Simulation;

namespace GaugeActors.Cli.Demo;

/// <summary>A demo's two clocks.</summary>
/// <param name="Simulated">The time that the packs and the station keep.</param>
/// <param name="Real">The time that a viewer keeps, and the customers with them.</param>
/// <param name="Speed">Simulated seconds in each real second.</param>
internal sealed record DemoTime(TimeProvider Simulated, TimeProvider Real, double Speed)
{
    public static DemoTime At(double speed) => new(new FastClock(speed), TimeProvider.System, speed);
}
