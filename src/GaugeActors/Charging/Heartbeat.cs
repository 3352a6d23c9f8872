using GaugeActors.Stations;

namespace GaugeActors.Charging;

/// <summary>Toggles a pin for an external watchdog, for as long as every charger that is on holds a lease.</summary>
internal sealed class Heartbeat(StationContext station)
{
    // A bay that is well turns its charger off within this of the lease's end.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private bool _level;

    /// <summary>Why it has stopped; null while it beats.</summary>
    public string? Trouble { get; private set; }

    public void Beat()
    {
        var stuck = station.Options.Bays.Keys.FirstOrDefault(bay => station.Signals(bay).OnSince is { } renewed && station.Clock.GetElapsedTime(renewed) > station.Lease + Grace);
        Trouble = stuck is null ? null : $"The heartbeat has stopped: the charger of bay {stuck} is on past its lease.";
        try
        {
            if (stuck is null)
                station.Pins.Write(station.Options.Charging.Heartbeat, _level = !_level);
        }
        catch (IOException error)
        {
            Trouble = $"The heartbeat has stopped: {error.Message}";
        }
    }
}
