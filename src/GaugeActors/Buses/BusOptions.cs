using System.ComponentModel.DataAnnotations;
using GaugeActors.Configuration;
using GaugeActors.Devices;

namespace GaugeActors;

/// <summary>The kinds of bus.</summary>
public enum BusKind
{
    /// <summary>HDQ on a serial port.</summary>
    HdqUart,

    /// <summary>I2C, on a port that <see cref="BusOptions.Open"/> supplies.</summary>
    I2c,
}

/// <summary>One bus.</summary>
public sealed class BusOptions
{
    /// <summary>What kind it is.</summary>
    public required BusKind Kind { get; set; }

    /// <summary>The serial port, such as <c>/dev/ttyUSB0</c>.</summary>
    public string? Port { get; set; }

    /// <summary>The number of an I2C bus: 1 for <c>/dev/i2c-1</c>.</summary>
    [Range(0, 1023)]
    public int? Number { get; set; }

    /// <summary>Opens a port of your own, or a simulated one, in place of the real one.</summary>
    [CodeOnly]
    public Func<IBusPort>? Open { get; set; }

    /// <summary>The port never blocks, so needs no thread of its own.</summary>
    internal bool IsSimulated { get; set; }

    internal Protocol Protocol => Kind == BusKind.I2c ? Protocol.I2c : Protocol.Hdq;
}
