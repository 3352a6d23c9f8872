namespace GaugeActors.Web;

/// <summary>Controls for a simulated station. If one is registered as a service, the dashboard gets buttons for it.</summary>
/// <remarks>Each returns false if there is no such bay or bus, or it is not in a state for that.</remarks>
internal interface IStationSimulator
{
    /// <summary>Takes a bay's pack out.</summary>
    bool Pull(string bay);

    /// <summary>Puts a pack into an empty bay.</summary>
    bool Insert(string bay);

    /// <summary>Puts a burst of noise on a bus.</summary>
    bool Glitch(string bus);
}
