using System.Runtime.CompilerServices;
using GaugeActors.Gauging;

namespace GaugeActors.Devices;

/// <summary>What a driver is made from.</summary>
/// <param name="Link">The way to the chip.</param>
/// <param name="Cell">The bay's cell.</param>
public sealed record DriverContext(IDeviceLink Link, Cell Cell)
{
    /// <summary>The bay's name.</summary>
    public string Bay { get; init; } = "";

    /// <summary>The bay's sense resistor, if it names one.</summary>
    public double? SenseMilliohms { get; init; }

    /// <summary>The chip's address on its bus; null for its default.</summary>
    public int? Address { get; init; }

    /// <summary>The name of a <c>power-supply</c>'s folder.</summary>
    internal string? Device { get; init; }

    /// <summary>A Modbus device's registers.</summary>
    internal RegisterMap? Map { get; init; }

    internal bool IsRtuOverTcp { get; init; }

    /// <summary>Sets the gauge's CE or wake pin; null if the bay has none.</summary>
    internal Action<bool>? SetWake { get; init; }

    /// <summary>Reads the adapter-present pin; null if the bay has none.</summary>
    internal Func<bool>? IsAdapterPresent { get; init; }

    internal MonitorSettings Monitor { get; init; } = new();

    internal Twl6030Settings Twl6030 { get; init; } = new();

    internal ImpedanceTrackSettings ImpedanceTrack { get; init; } = new();

    internal SbsSettings Sbs { get; init; } = new();

    internal BmsSettings Bms { get; init; } = new();

    /// <summary>Keeps what a driver wants to find again after its bay has restarted.</summary>
    internal StrongBox<object?> Kept { get; init; } = new();
}
