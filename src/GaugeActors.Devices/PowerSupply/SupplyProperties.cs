using System.Globalization;

namespace GaugeActors.Devices.PowerSupply;

/// <summary>A supply's values, by the names of their files. They come from <c>uevent</c>, which is one read, if it has any.</summary>
internal sealed class SupplyProperties
{
    private const string Prefix = "POWER_SUPPLY_";

    private readonly Dictionary<string, string?> _values = new(StringComparer.OrdinalIgnoreCase);
    private readonly Func<string, string?> _readFile;
    private readonly bool _hasUevent;

    public SupplyProperties(IPowerSupplies supplies, string device)
    {
        _readFile = name => supplies.ReadFile(device, name);
        foreach (var line in (_readFile("uevent") ?? "").Split('\n'))
        {
            if (line.Split('=', 2) is [var key, var value] && key.StartsWith(Prefix, StringComparison.Ordinal))
                _values[key[Prefix.Length..]] = value;
        }

        _hasUevent = _values.Keys.Any(key => key is not ("NAME" or "TYPE"));
    }

    /// <summary>Without its padding; null if it is missing or blank.</summary>
    public string? Text(string name)
    {
        // Kernels before 5.8 leave the type out of uevent.
        if (!_values.TryGetValue(name, out var value) && (!_hasUevent || name == "type"))
            _values[name] = value = _readFile(name);
        return value?.Trim() is { Length: > 0 } text ? text : null;
    }

    /// <summary>Null if it is missing, or is no number within these bounds once it is divided.</summary>
    public double? Number(string name, double divisor, double least, double most) =>
        long.TryParse(Text(name), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var raw) && raw / divisor is var value && value >= least && value <= most ? value : null;
}
