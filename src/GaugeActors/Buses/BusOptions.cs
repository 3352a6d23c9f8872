using GaugeActors.Configuration;
using GaugeActors.Devices;

namespace GaugeActors;

/// <summary>The kinds of bus.</summary>
public enum BusKind
{
    /// <summary>HDQ on a serial port.</summary>
    HdqUart,
}

/// <summary>One bus.</summary>
public sealed class BusOptions
{
    /// <summary>What kind it is.</summary>
    public required BusKind Kind { get; set; }

    /// <summary>The serial port, such as <c>/dev/ttyUSB0</c>.</summary>
    public string? Port { get; set; }

    /// <summary>Opens a port of your own, or a simulated one, in place of the real one.</summary>
    [CodeOnly]
    public Func<IBusPort>? Open { get; set; }

    /// <summary>The port never blocks, so needs no thread of its own.</summary>
    internal bool IsSimulated { get; set; }
}
