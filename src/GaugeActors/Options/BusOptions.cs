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

    /// <summary>A UART or RS-485 line at 8N1, for packs with a BMS.</summary>
    Serial,

    /// <summary>Modbus TCP, or a serial server that passes bytes through.</summary>
    Tcp,

    /// <summary>A folder of Linux's <c>power_supply</c> class.</summary>
    Sysfs,
}

/// <summary>One bus.</summary>
public sealed class BusOptions
{
    private TimeSpan? _replyTimeout;

    /// <summary>What kind it is.</summary>
    public required BusKind Kind { get; set; }

    /// <summary>The serial port, such as <c>/dev/ttyUSB0</c>.</summary>
    public string? Port { get; set; }

    /// <summary>The speed of a <c>serial</c> bus. The default is the usual one for its first bay's chip.</summary>
    [Range(300, 4_000_000)]
    public int? Baud { get; set; }

    /// <summary>The name or address that a <c>tcp</c> bus connects to.</summary>
    public string? Host { get; set; }

    /// <summary>Its port there. The default is 502.</summary>
    [Range(1, 65_535)]
    public int? TcpPort { get; set; }

    /// <summary>The folder of a <c>sysfs</c> bus. The default is <c>/sys/class/power_supply</c>.</summary>
    [FilePath]
    public string? Folder { get; set; }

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

    /// <summary>How long to wait for a reply. The default for <c>hdq-uart</c>, 25 ms, allows for a USB adapter's 16 ms of latency. For <c>serial</c> it is 250 ms, and for <c>tcp</c> 500 ms.</summary>
    [Range(typeof(TimeSpan), "00:00:00.005", "00:00:05")]
    public TimeSpan ReplyTimeout
    {
        get => _replyTimeout ?? TimeSpan.FromMilliseconds(Kind switch { BusKind.Serial => 250, BusKind.Tcp => 500, _ => 25 });
        set => _replyTimeout = value;
    }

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
        BusKind.Serial or BusKind.Tcp => Protocol.Serial,
        BusKind.Sysfs => Protocol.Sysfs,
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
