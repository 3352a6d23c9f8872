using System.Collections.Concurrent;
using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging;

/// <summary>How one kind of cell behaves: its voltage over depth, temperature and load. Immutable.</summary>
public sealed class CellProfile
{
    private static readonly ConcurrentDictionary<string, CellProfile> Loaded = new();

    internal CellProfile(string name, Cell design, double qmaxShare, CellModel model, ProfileUncertainty doubt) =>
        (Name, Design, QmaxShare, Model, Doubt) = (name, design, qmaxShare, model, doubt);

    /// <summary>The names of the profiles that come with the library.</summary>
    public static IReadOnlyList<string> ShippedNames { get; } = [.. typeof(CellProfile).Assembly.GetManifestResourceNames().Order()];

    /// <summary>What it is called.</summary>
    public string Name { get; }

    /// <summary>Where its measurements came from.</summary>
    public string? Credit { get; internal init; }

    /// <summary>A pack of one such cell. Change its capacity for cells in parallel, and the profile scales with it.</summary>
    public Cell Cell => Design with { Profiles = [this] };

    internal Cell Design { get; }

    /// <summary>The charge at depth 1, as a share of design capacity.</summary>
    internal double QmaxShare { get; }

    internal CellModel Model { get; }

    internal ProfileUncertainty Doubt { get; }

    /// <summary>How it charges as it wears, if its logs had whole cycles.</summary>
    internal ChargeCurves? MeasuredCharges { get; init; }

    /// <summary>A profile that comes with the library; null if there is none of that name.</summary>
    public static CellProfile? Shipped(string name) => ShippedNames.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } found
        ? Loaded.GetOrAdd(found, static found =>
        {
            using var text = new StreamReader(typeof(CellProfile).Assembly.GetManifestResourceStream(found)!);
            return Parse(text.ReadToEnd());
        })
        : null;

    /// <summary>Reads a profile's JSON.</summary>
    /// <exception cref="FormatException">It is no profile, or is of a newer version. The message names the place.</exception>
    public static CellProfile Parse(string json) => ProfileJson.Read(json);

    /// <summary>Writes it as JSON.</summary>
    public string ToJson() => ProfileJson.Write(this);

    /// <summary>The same cell on a charger that stops at a lower voltage, so that depth 0 is that charger's full.</summary>
    internal CellProfile ChargedTo(double fullVoltage)
    {
        // A cell settles this far under its charger's voltage.
        const double SettlesV = 0.015;
        if (fullVoltage > Design.FullVoltage - SettlesV)
            return this;

        var full = Arithmetic.RisingRoot(depth => fullVoltage - SettlesV - Model.At(depth, 25, default).SurfaceV(branch: 1), 0, 0.9);
        return new CellProfile(Name, Design, QmaxShare * (1 - full), Model.From(full), Doubt)
        {
            MeasuredCharges = MeasuredCharges?.ChargedLowerBy(Design.FullVoltage - fullVoltage),
        };
    }
}
