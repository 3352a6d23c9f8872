using GaugeActors.Devices;
using GaugeActors.Time;

namespace GaugeActors;

/// <summary>Gives the pack in a bay its id, where the chip has none. Answered with <see cref="Akka.Done"/>.</summary>
/// <param name="Bay">The bay's name.</param>
/// <param name="PackId">The id, as from a barcode.</param>
public sealed record NamePack(string Bay, string PackId)
{
    /// <summary>Who gives the order, for the pack's history.</summary>
    public string? By { get; init; }
}

/// <summary>From a bay that has found a pack. Answered with the stay that is open, or else a new one.</summary>
internal sealed record OpenStay(string Bay);

/// <summary>From a bay that is empty. Answered with a stay that is over, once that is stored.</summary>
internal sealed record EndStay(string Bay);

/// <summary>From a bay, with a stay's first reading.</summary>
internal sealed record FirstReading(string Bay, int Number, Reading Reading, Moment At);
