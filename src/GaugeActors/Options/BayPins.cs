using System.ComponentModel.DataAnnotations;

namespace GaugeActors;

/// <summary>A bay's pins. Each is optional.</summary>
public sealed class BayPins
{
    /// <summary>Output: lets the bay's charger run.</summary>
    public PinOptions? ChargerEnable { get; set; }

    /// <summary>Output: lets the load run, once the pack has had its insertion reading.</summary>
    public PinOptions? BatteryGood { get; set; }

    /// <summary>Output: the pack is low.</summary>
    public PinOptions? BatteryLow { get; set; }

    /// <summary>Output: the gauge's CE or wake pin.</summary>
    public PinOptions? Wake { get; set; }

    /// <summary>Output: the bay is locked. It is off only while a swap needs the bay open.</summary>
    public PinOptions? Lock { get; set; }

    /// <summary>Input: the bay's door is shut.</summary>
    public PinOptions? Door { get; set; }

    /// <summary>Input: a pack is in the bay.</summary>
    public PinOptions? Present { get; set; }

    /// <summary>Input: the adapter is plugged in.</summary>
    public PinOptions? AdapterPresent { get; set; }
}

/// <summary>A GPIO line, or the host application standing in for one.</summary>
public sealed class PinOptions
{
    /// <summary>The line's number.</summary>
    [Range(0, 4095)]
    public int? Gpio { get; set; }

    /// <summary>The N of <c>/dev/gpiochipN</c>. The default is the board's own header.</summary>
    [Range(0, 255)]
    public int? GpioChip { get; set; }

    /// <summary>The line is low when the signal is on.</summary>
    public bool ActiveLow { get; set; }

    /// <summary>Stands in for an input. It must not block.</summary>
    [CodeOnly]
    public Func<bool>? Read { get; set; }

    /// <summary>Stands in for an output. It must not block.</summary>
    [CodeOnly]
    public Action<bool>? Write { get; set; }
}
