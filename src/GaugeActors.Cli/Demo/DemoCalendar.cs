using GaugeActors.Time;

namespace GaugeActors.Cli.Demo;

/// <summary>
/// The clock of a hub whose stations are simulated. Its date runs as fast as their time, so that their stays don't overlap.
/// Its timers keep real time, as the network does.
/// </summary>
internal sealed class DemoCalendar(DemoTime stations) : TimeProvider, ISimulatedClock
{
    private DateTimeOffset _start = System.GetUtcNow();

    public double DateSpeed => stations.Speed;

    public override DateTimeOffset GetUtcNow() => _start + stations.Simulated.GetElapsedTime(0);

    /// <summary>An earlier run has left the hub's records ahead of the true date.</summary>
    public void SkipPast(DateTimeOffset time) => _start = time > _start ? time : _start;
}
