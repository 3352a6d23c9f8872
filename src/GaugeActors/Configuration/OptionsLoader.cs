using Akka.Configuration;

namespace GaugeActors.Configuration;

/// <summary>Makes a station's options from HOCON and code.</summary>
internal static class OptionsLoader
{
    private const string Root = GaugeActorsOptions.Root;

    /// <summary>The contents of <c>hocon/reference.conf</c>.</summary>
    public static Config Reference { get; } = LoadReference();

    /// <summary>Reads the <c>gauge-actors</c> section over the defaults, applies changes made in code, and checks the whole.</summary>
    /// <exception cref="GaugeConfigurationException">Something is wrong; it lists every mistake.</exception>
    public static GaugeActorsOptions Load(Config? config, Action<GaugeActorsOptions>? configure = null)
    {
        var (options, mistakes) = (new GaugeActorsOptions(), new Mistakes());
        var binder = new HoconBinder(mistakes, ConfigFile.Folder(config));
        binder.Bind(Reference.GetValue(Root), options, Root);
        if (config is not null && config.HasPath(Root))
            binder.Bind(config.GetValue(Root), options, Root);

        configure?.Invoke(options);
        OptionRanges.Check(options, Root, mistakes);
        StationRules.Check(options, mistakes);
        new DeviceRules(options, ConfigFile.Folder(config), mistakes).Check();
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
