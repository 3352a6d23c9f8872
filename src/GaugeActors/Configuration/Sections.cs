using Akka.Configuration;

namespace GaugeActors.Configuration;

/// <summary>The sections of <c>gauge-actors</c> that belong to the other libraries, which read them as strictly as the runtime does its own.</summary>
internal static class Sections
{
    public static IReadOnlyList<string> Names { get; } = ["http", "mqtt", "ocpp", "fleet", "uplink", "hub"];

    /// <summary>The section at a path, as its library loads it; null if the configuration has none.</summary>
    public static T? IfPresent<T>(Config? config, string path, Func<Config, Action<T>?, T> load)
        where T : class => config is not null && config.HasPath(path) ? load(config, null) : null;

    /// <exception cref="GaugeConfigurationException">Something is wrong; it lists every mistake.</exception>
    public static T Load<T>(Config? config, string name, Action<T>? configure = null, Action<T, Mistakes>? check = null)
        where T : class, new()
    {
        var (options, mistakes, path) = (new T(), new Mistakes(), $"{GaugeActorsOptions.Root}.{name}");
        if (config is not null && config.HasPath(path))
            new HoconBinder(mistakes, ConfigFile.Folder(config)).Bind(config.GetValue(path), options, path);

        configure?.Invoke(options);
        OptionRanges.Check(options, path, mistakes);
        check?.Invoke(options, mistakes);
        mistakes.ThrowIfAny();
        return options;
    }
}
