using System.ComponentModel.DataAnnotations;

namespace GaugeActors;

/// <summary>When a bay's charger may run.</summary>
public sealed class ChargingOptions
{
    /// <summary>The coldest that a pack is charged. The default is 0.</summary>
    [Range(-40.0, 60)]
    public double MinimumC { get; set; }

    /// <summary>The hottest. The default is 45.</summary>
    [Range(0.0, 80)]
    public double MaximumC { get; set; }

    /// <summary>How far inside that range a pack must come, once it has been outside. The default is 3.</summary>
    [Range(0.0, 20)]
    public double HysteresisK { get; set; }

    /// <summary>The most that all chargers may draw together. By default there is no limit.</summary>
    [Range(0.001, 1e9)]
    public double? BudgetW { get; set; }

    /// <summary>A charge stops at this state of charge, which spares packs that will wait. By default it goes on to full.</summary>
    [Range(10.0, 100)]
    public double? TargetPercent { get; set; }

    /// <summary>An output for an external watchdog. It toggles only while the station runs and holds every lease.</summary>
    public PinOptions? Heartbeat { get; set; }

    /// <summary>How often it toggles. The default is 500 ms.</summary>
    [Interval]
    public TimeSpan HeartbeatInterval { get; set; }
}
