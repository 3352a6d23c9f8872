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

    /// <summary>Why no station can have this name; null if one can.</summary>
    public static string? CheckName(string name) => name.Length is 0 or > LongestName || !name.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_')
        ? FormattableString.Invariant($"expected a name of 1 to {LongestName} letters, digits, - or _, found \"{name}\".")
        : null;

    private static void Check(GaugeUplinkOptions options, Mistakes mistakes)
    {
        if (!Uri.TryCreate(options.Url, UriKind.Absolute, out var url) || url is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" })
            mistakes.Add($"{Path}.url", $"expected the hub's address, such as \"https://hub.example\", with no user or query.");
        else if (url is { Scheme: "http", IsLoopback: false })
            mistakes.Add($"{Path}.url", $"expected https, as the hub is not on this machine.");

        if (CheckName(options.Station) is { } fault)
            mistakes.Add($"{Path}.station", $"{fault}");

        // The code may be gone once the station has enrolled.
        options.CodeSource.CheckOneSource(Path, "code", mistakes);
        Pem.Check(options.CaFile, certificateFile: null, keyFile: null, Path, mistakes);
    }
}
