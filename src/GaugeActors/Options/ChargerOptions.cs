using System.ComponentModel.DataAnnotations;
using GaugeActors.Devices;

namespace GaugeActors;

/// <summary>The chargers that have a driver here.</summary>
public enum ChargerKind
{
    /// <summary>A Smart Battery Charger, at address 0x09 on SMBus.</summary>
    Sbs,

    /// <summary>A Modbus charger that a register map describes.</summary>
    Modbus,
}

/// <summary>A bay's charger that takes set-points. Give either <see cref="Kind"/> or <see cref="Driver"/>.</summary>
public sealed class ChargerOptions
{
    /// <summary>What kind it is.</summary>
    public ChargerKind? Kind { get; set; }

    /// <summary>The host application's own driver, for a charger of another kind.</summary>
    [CodeOnly]
    public ICharger? Driver { get; set; }

    /// <summary>The name of its bus. By default it is on the bay's, behind the bay's multiplexer.</summary>
    public string? Bus { get; set; }

    /// <summary>For a Modbus charger: the file of its register map.</summary>
    public string? Map { get; set; }

    /// <summary>For a Modbus charger: its address. The default is 1.</summary>
    public int? Address { get; set; }

    /// <summary>Its <c>tcp</c> bus leads to a serial server that passes Modbus RTU through. The default is Modbus TCP.</summary>
    public bool RtuOverTcp { get; set; }

    /// <summary>Its place behind a multiplexer, if that is not the bay's.</summary>
    public MuxOptions? Mux { get; set; }

    /// <summary>It wants a packet error code with each write. The default is that it does not.</summary>
    public bool Pec { get; set; }

    /// <summary>The most current that it can deliver. By default only the pack sets a limit.</summary>
    [Range(0.001, 10_000)]
    public double? MaxCurrentA { get; set; }

    /// <summary>The power that it delivers over the power that it draws, for the budget. The default is 0.9.</summary>
    [Range(0.3, 1)]
    public double Efficiency { get; set; } = 0.9;

    /// <summary>The longest that it runs on when its set-points are not repeated. The default, 210 s, is the most that a Smart Battery Charger may.</summary>
    [Interval]
    public TimeSpan Watchdog { get; set; } = TimeSpan.FromSeconds(210);

    internal RegisterMap? RegisterMap { get; set; }

    internal MuxOptions? MuxOf(BayOptions bay) => Mux ?? ((Bus ?? bay.Bus) == bay.Bus ? bay.Mux : null);
}
