using Akka.Configuration;
using GaugeActors.Configuration;

namespace GaugeActors.Uplink;

/// <summary>What the section must satisfy. No message repeats a value that could be a secret.</summary>
internal static class UplinkRules
{
    public const string Path = $"{GaugeActorsOptions.Root}.{Section}";

    public const string NeedsOwnJournal = "needs the station's own SQLite journal; remove the fleet section or journal.plugin.";

    private const string Section = "uplink";
    private const int LongestName = 64;

    public static GaugeUplinkOptions Load(Config? config, Action<GaugeUplinkOptions>? configure) => Sections.Load(config, Section, configure, (options, mistakes) =>
    {
        Check(options, mistakes);
        if (config?.HasPath($"{GaugeActorsOptions.Root}.fleet") == true || config?.GetString($"{GaugeActorsOptions.Root}.journal.plugin", "") is { Length: > 0 })
            mistakes.Add(Path, $"{NeedsOwnJournal}");
    });

    private static void Check(GaugeUplinkOptions options, Mistakes mistakes)
    {
        if (!Uri.TryCreate(options.Url, UriKind.Absolute, out var url) || url is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" })
            mistakes.Add($"{Path}.url", $"expected the hub's address, such as \"https://hub.example\", with no user or query.");
        else if (url is { Scheme: "http", IsLoopback: false })
            mistakes.Add($"{Path}.url", $"expected https, as the hub is not on this machine.");

        if (options.Station.Length is 0 or > LongestName || !options.Station.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_'))
            mistakes.Add($"{Path}.station", $"expected a name of 1 to {LongestName} letters, digits, - or _, found \"{options.Station}\".");
        if (new[] { options.Code, options.CodeFile, options.CodeVariable }.Count(source => source is not null) > 1)
            mistakes.Add($"{Path}.code", $"expected only one of code, code-file and code-variable.");
        if (options.CaFile is { } file)
            mistakes.CheckReadable($"{Path}.ca-file", () => Pem.Authorities(file));
    }
}
