using System.ComponentModel.DataAnnotations;
using GaugeActors.Devices;

namespace GaugeActors;

/// <summary>The kinds of bus.</summary>
public enum BusKind
{
    /// <summary>HDQ on a serial port.</summary>
    HdqUart,

    /// <summary>I2C.</summary>
    I2c,

    /// <summary>HDQ on a GPIO pin, timed by the processor.</summary>
    HdqGpio,

    /// <summary>SDQ on a serial port.</summary>
    SdqUart,

    /// <summary>For a driver of your own, with a port from <see cref="BusOptions.Open"/> or none.</summary>
    Custom,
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

    /// <summary>The GPIO pin that an <c>hdq-gpio</c> line is on.</summary>
    [Range(0, 1023)]
    public int? Pin { get; set; }

    /// <summary>The N of the <c>/dev/gpiochipN</c> that has this bus's pins. The default is the board's own header.</summary>
    [Range(0, 1023)]
    public int? GpioChip { get; set; }

    /// <summary>The select pins of an analogue switch that shares a single-wire line between bays.</summary>
    public SelectPins Select { get; } = new();

    /// <summary>How long <c>hdq-uart</c> waits for a reply. The default, 25 ms, allows for a USB adapter's 16 ms of latency.</summary>
    [Range(typeof(TimeSpan), "00:00:00.005", "00:00:01")]
    public TimeSpan ReplyTimeout { get; set; } = TimeSpan.FromMilliseconds(25);

    /// <summary>Opens a port of your own, or a simulated one, in place of the real one.</summary>
    [CodeOnly]
    public Func<IBusPort>? Open { get; set; }

    /// <summary>The port never blocks, so needs no thread of its own.</summary>
    internal bool IsSimulated { get; set; }

    internal bool NeedsThread => !IsSimulated && this is not { Kind: BusKind.Custom, Open: null };

    internal Protocol Protocol => Kind switch
    {
        BusKind.I2c => Protocol.I2c,
        BusKind.SdqUart => Protocol.Sdq,
        BusKind.Custom => Protocol.Any,
        _ => Protocol.Hdq,
    };
}

/// <summary>The GPIO pins that carry a bay's channel, in binary, to an analogue switch.</summary>
public sealed class SelectPins
{
    /// <summary>The pin for the channel's bit 0.</summary>
    [Range(0, 1023)]
    public int? S0 { get; set; }

    /// <summary>The pin for bit 1.</summary>
    [Range(0, 1023)]
    public int? S1 { get; set; }

    /// <summary>The pin for bit 2.</summary>
    [Range(0, 1023)]
    public int? S2 { get; set; }

    /// <summary>The pin for bit 3.</summary>
    [Range(0, 1023)]
    public int? S3 { get; set; }

    /// <summary>The pin for bit 4.</summary>
    [Range(0, 1023)]
    public int? S4 { get; set; }

    internal int?[] ByBit => [S0, S1, S2, S3, S4];

    internal int[] Given => [.. ByBit.OfType<int>()];
}
