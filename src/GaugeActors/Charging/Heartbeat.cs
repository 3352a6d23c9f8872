using GaugeActors.Bays;

namespace GaugeActors.Charging;

/// <summary>Toggles a pin for an external watchdog, for as long as every charger that is on holds a lease.</summary>
internal sealed class Heartbeat(Action<bool> writePin, IReadOnlyDictionary<string, BayOutputs> bays, TimeSpan lease, TimeProvider clock)
{
    // A working bay turns its charger off within this time of the lease's end.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private bool _level;

    /// <summary>Why it has stopped; null while it beats.</summary>
    public string? Fault { get; private set; }

    public void Beat()
    {
        var stuck = bays.FirstOrDefault(bay => bay.Value.OnSince is { } renewed && clock.GetElapsedTime(renewed) > lease + Grace).Key;
        Fault = stuck is null ? null : $"The heartbeat has stopped: the charger of bay {stuck} is on past its lease.";
        try
        {
            if (stuck is null)
                writePin(_level = !_level);
        }
        catch (IOException error)
        {
            Fault = $"The heartbeat has stopped: {error.Message}";
        }
    }
}
