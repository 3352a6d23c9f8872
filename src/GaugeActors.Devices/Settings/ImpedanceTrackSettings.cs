using System.ComponentModel.DataAnnotations;

namespace GaugeActors.Devices;

/// <summary>Which of a gauge's memories may be written, when its configuration is not the cell's.</summary>
public enum GaugeWrites
{
    /// <summary>Only RAM, which a bq27421 or bq27441 loses at every reset.</summary>
    Ram,

    /// <summary>None.</summary>
    None,

    /// <summary>A bq27500's flash too.</summary>
    Flash,
}

/// <summary>What a gauge does between readings while there is no adapter.</summary>
public enum LowPowerMode
{
    /// <summary>It goes on gauging.</summary>
    Off,

    /// <summary>It is shut down. This needs the bay's wake pin.</summary>
    Shutdown,

    /// <summary>It hibernates, which needs no pin and draws about ten times as much.</summary>
    Hibernate,
}

/// <summary>How a low-power gauge finishes learning Qmax once the adapter has gone.</summary>
public enum QmaxMethod
{
    /// <summary>It stays awake for its second open-circuit reading, for up to 2 h.</summary>
    Traditional,

    /// <summary>It stays awake only for the update that the start of discharge brings, for up to 5 min.</summary>
    Fast,
}

/// <summary>A bay's settings for the bq27xxx gauges.</summary>
public sealed class ImpedanceTrackSettings
{
    /// <summary>What may be written. The default is RAM.</summary>
    public GaugeWrites Writes { get; set; }

    /// <summary>Seal a gauge that is found unsealed. By default it is left as it was found.</summary>
    public bool Seal { get; set; }

    /// <summary>The first word of the unseal key. The default is the factory's.</summary>
    [Range(0, 0xFFFF)]
    public int? FirstKey { get; set; }

    /// <summary>The second word of the unseal key. The default is the factory's.</summary>
    [Range(0, 0xFFFF)]
    public int? SecondKey { get; set; }

    /// <summary>The gauge's insertion pin is not wired, so it is told by command that a battery is there.</summary>
    public bool InsertByCommand { get; set; }

    /// <summary>The bay always holds the same cell, so a reset gauge gets its learned Qmax back. Low power implies it.</summary>
    public bool FixedCell { get; set; }

    /// <summary>What the gauge does between readings. The default is to go on gauging.</summary>
    public LowPowerMode LowPower { get; set; }

    /// <summary>How often a low-power gauge is woken. The default is 1 h.</summary>
    [Range(typeof(TimeSpan), "00:01:00", "30.00:00:00")]
    public TimeSpan WakeEvery { get; set; } = TimeSpan.FromHours(1);

    /// <summary>How a low-power gauge learns Qmax. The default is the traditional way.</summary>
    public QmaxMethod Qmax { get; set; }

    /// <summary>The longest that charger and load are held off for an open-circuit reading. The default is 10 min.</summary>
    [Range(typeof(TimeSpan), "00:00:00", "06:00:00")]
    public TimeSpan OpenCircuitTimeout { get; set; } = TimeSpan.FromMinutes(10);
}
