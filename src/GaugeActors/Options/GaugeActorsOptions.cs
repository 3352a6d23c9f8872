using System.ComponentModel.DataAnnotations;
using System.Device.Gpio;
using GaugeActors.Devices;
using GaugeActors.Devices.Gpio;
using GaugeActors.Gauging;

namespace GaugeActors;

/// <summary>A station's settings. Each mirrors a key of <c>hocon/reference.conf</c>, which holds the defaults.</summary>
public sealed class GaugeActorsOptions
{
    internal const string Root = "gauge-actors";

    internal GaugeActorsOptions()
    {
    }

    /// <summary>How often each task runs.</summary>
    public TimerOptions Timers { get; } = new();

    /// <summary>The gauge's thresholds.</summary>
    public GaugeSettings Gauge { get; set; } = new();

    /// <summary>Named loads, as positive currents. Each pack reports its run time at each.</summary>
    [Range(0.000_000_1, 100_000)]
    public IDictionary<string, double> LoadsA { get; } = new Dictionary<string, double>();

    /// <summary>The kinds of pack, by name.</summary>
    public IDictionary<string, Cell> Cells { get; } = new Dictionary<string, Cell>();

    /// <summary>The buses, by name.</summary>
    public IDictionary<string, BusOptions> Buses { get; } = new Dictionary<string, BusOptions>();

    /// <summary>The bays, by name.</summary>
    public IDictionary<string, BayOptions> Bays { get; } = new Dictionary<string, BayOptions>();

    /// <summary>Chips or other sources of your own, by the name that a bay gives as its chip.</summary>
    [CodeOnly]
    public IDictionary<string, Func<DriverContext, IChipDriver>> Chips { get; } =
        new Dictionary<string, Func<DriverContext, IChipDriver>>(StringComparer.OrdinalIgnoreCase);

    /// <summary>When a bay's charger may run.</summary>
    public ChargingOptions Charging { get; } = new();

    /// <summary>Which packs are handed out.</summary>
    public HandOutOptions HandOut { get; } = new();

    /// <summary>How swaps are run.</summary>
    public SwapOptions Swaps { get; } = new();

    /// <summary>When a pack is flagged to be pulled.</summary>
    public FlagOptions Flags { get; } = new();

    /// <summary>How faults are met.</summary>
    public SupervisionOptions Supervision { get; } = new();

    /// <summary>Where history is kept.</summary>
    public JournalOptions Journal { get; } = new();

    /// <summary>The source of all time: stamps from its wall side, intervals and timers from its monotonic side.</summary>
    [CodeOnly]
    public TimeProvider Clock { get; set; } = TimeProvider.System;

    internal Func<int?, GpioController> OpenGpio { get; set; } = GpioChips.Open;

    /// <summary>In a replay of visits: no chip counts while its pack is away, even one that travels with it.</summary>
    internal bool NothingCountsAway { get; set; }

    internal ChipKind? FindChip(string name) => Chips.TryGetValue(name, out var create) ? ChipKind.Custom(name, create) : ChipKind.Find(name);
}
