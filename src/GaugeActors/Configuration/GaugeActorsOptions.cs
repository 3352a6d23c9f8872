using System.ComponentModel.DataAnnotations;
using System.Device.Gpio;
using Akka.Configuration;
using GaugeActors.Configuration;
using GaugeActors.Devices;
using GaugeActors.Devices.Gpio;
using GaugeActors.Gauging;

namespace GaugeActors;

/// <summary>A station's settings. Each mirrors a key of <c>hocon/reference.conf</c>, which holds the defaults.</summary>
public sealed class GaugeActorsOptions
{
    internal const string Root = "gauge-actors";

    private GaugeActorsOptions()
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

    /// <summary>When a pack is flagged to be pulled.</summary>
    public FlagOptions Flags { get; } = new();

    /// <summary>How faults are met.</summary>
    public SupervisionOptions Supervision { get; } = new();

    /// <summary>Where history is kept.</summary>
    public JournalOptions Journal { get; } = new();

    /// <summary>The source of all time: stamps from its wall side, intervals and timers from its monotonic side.</summary>
    [CodeOnly]
    public TimeProvider Clock { get; set; } = TimeProvider.System;

    internal static Config Reference { get; } = LoadReference();

    internal Func<int?, GpioController> OpenGpio { get; set; } = GpioChips.Open;

    internal ChipKind? FindChip(string name) => Chips.TryGetValue(name, out var create) ? ChipKind.Custom(name, create) : ChipKind.Find(name);

    /// <summary>Reads the <c>gauge-actors</c> section over the defaults, applies changes made in code, and checks the whole.</summary>
    /// <exception cref="GaugeConfigurationException">Something is wrong; it lists every mistake.</exception>
    internal static GaugeActorsOptions Load(Config? config, Action<GaugeActorsOptions>? configure = null)
    {
        var (options, mistakes) = (new GaugeActorsOptions(), new Mistakes());
        var binder = new HoconBinder(mistakes, ConfigFile.Folder(config));
        binder.Bind(Reference.GetValue(Root), options, Root);
        if (config is not null && config.HasPath(Root))
            binder.Bind(config.GetValue(Root), options, Root);

        configure?.Invoke(options);
        OptionRanges.Check(options, Root, mistakes);
        StationRules.Check(options, mistakes);
        WiringRules.Check(options, mistakes);
        mistakes.ThrowIfAny();
        return options;
    }

    private static Config LoadReference()
    {
        using var text = new StreamReader(typeof(GaugeActorsOptions).Assembly.GetManifestResourceStream("reference.conf")!);
        return ConfigurationFactory.ParseString(text.ReadToEnd());
    }
}

/// <summary>How often each of the flowchart's tasks runs.</summary>
public sealed class TimerOptions
{
    /// <summary>Read the counters and work out the charge. The default is 60 s.</summary>
    [Interval]
    public TimeSpan Update { get; set; }

    /// <summary>Read the voltage alone. The default is 20 s.</summary>
    [Interval]
    public TimeSpan VoltageCheck { get; set; }

    /// <summary>Clear the chip's timers and refresh the pack's record. The default is 1 h.</summary>
    [Interval]
    public TimeSpan Maintenance { get; set; }

    /// <summary>Take off self-discharge. The default is 6 h.</summary>
    [Interval]
    public TimeSpan SelfDischarge { get; set; }

    /// <summary>See whether a pack has come or gone. The default is 2 s.</summary>
    [Interval]
    public TimeSpan Presence { get; set; }

    /// <summary>Sample a bay's presence pin. The default is 100 ms.</summary>
    [Interval]
    public TimeSpan Debounce { get; set; }

    /// <summary>Updates happen only when asked for, as when a log has a voltage only at its rows.</summary>
    internal bool UpdateOnRequest { get; set; }

    /// <summary>A pack that has missed two updates and a half is stale. One that sleeps also gets the time that its gauge takes to start.</summary>
    internal TimeSpan FreshFor(bool isAsleep) => 2.5 * Update + TimeSpan.FromSeconds(isAsleep ? 30 : 0);
}

/// <summary>How faults are met.</summary>
public sealed class SupervisionOptions
{
    /// <summary>Further tries of a glitched transaction before the bay restarts. The default is 3.</summary>
    [Range(1, 20)]
    public int Retries { get; set; }

    /// <summary>The wait after a bay's first failure; it doubles with each further one. The default is 1 s.</summary>
    [Interval]
    public TimeSpan MinBackoff { get; set; }

    /// <summary>The longest such wait. The default is 30 s.</summary>
    [Interval]
    public TimeSpan MaxBackoff { get; set; }

    /// <summary>How long a chip that keeps glitching is kept off its bus. The default is 10 s.</summary>
    [Range(typeof(TimeSpan), "00:00:00.5", "1.00:00:00")]
    public TimeSpan BreakerOpen { get; set; }

    /// <summary>Unanswered probes in a row that mean the pack has gone. The default is 3.</summary>
    [Range(1, 100)]
    public int SilentProbes { get; set; }
}

/// <summary>Where history is kept.</summary>
public sealed class JournalOptions
{
    /// <summary>The folder of the SQLite file. The default is <c>gaugeactors-data</c>.</summary>
    public string Folder { get; set; } = "";

    /// <summary>Events between a pack's snapshots. The default is 200.</summary>
    [Range(1, 100_000)]
    public int SnapshotEvery { get; set; }

    /// <summary>How long events are kept. Totals, learned values and a summary of each cycle are kept for good. The default is 30 days.</summary>
    [Range(typeof(TimeSpan), "01:00:00", "36500.00:00:00")]
    public TimeSpan Retention { get; set; }

    /// <summary>The path of a journal plugin of your own, to use instead of the SQLite file.</summary>
    public string Plugin { get; set; } = "";

    /// <summary>The path of the snapshot plugin that goes with <see cref="Plugin"/>.</summary>
    public string SnapshotPlugin { get; set; } = "";

    /// <summary>SQL to run on each connection, by which a test fills the disk.</summary>
    internal Func<string>? AfterOpening { get; set; }
}
