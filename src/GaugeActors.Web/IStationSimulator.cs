namespace GaugeActors.Web;

/// <summary>Controls for a simulated station. If one is registered as a service, the dashboard gets buttons for it.</summary>
/// <remarks>Each returns false if there is no such bay or bus, or it is not in a state for that.</remarks>
internal interface IStationSimulator
{
    /// <summary>How the simulated customer behaves.</summary>
    CustomerBehaviour Customer { get; set; }

    /// <summary>Takes a bay's pack out.</summary>
    bool Pull(string bay);

    /// <summary>Puts a pack into an empty bay.</summary>
    bool Insert(string bay);

    /// <summary>Puts a burst of noise on a bus.</summary>
    bool Glitch(string bus);

    /// <summary>Someone is about to request a swap. Ends when no swap of the simulator's own is in their way.</summary>
    Task MakeWayAsync(CancellationToken cancel);
}

/// <summary>How the simulated customer behaves.</summary>
/// <param name="Acts">They do what each swap asks. If not, it times out unless the packs are moved by hand.</param>
/// <param name="Seconds">The real time that they take over each step.</param>
internal sealed record CustomerBehaviour(bool Acts, double Seconds = 3)
{
    public const double MostSeconds = 3600;
}
