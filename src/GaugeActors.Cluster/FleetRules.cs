using System.Net;
using Akka.Configuration;
using GaugeActors.Configuration;
using Npgsql;

namespace GaugeActors.Cluster;

/// <summary>Reads and checks the <c>fleet</c> section.</summary>
internal static class FleetRules
{
    public const string Path = $"{GaugeActorsOptions.Root}.{Section}";

    private const string Section = "fleet";
    private const int LongestName = 40;

    /// <exception cref="GaugeConfigurationException">Something is wrong; it lists every mistake.</exception>
    public static FleetOptions Load(Config? config, Action<FleetOptions>? configure = null) =>
        Sections.Load(config, Section, configure, (options, mistakes) =>
        {
            CheckDatabase(options.Database, mistakes);
            if (options.Station.Length is 0 or > LongestName || !options.Station.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_'))
                mistakes.Add($"{Path}.station", $"expected a name of 1 to {LongestName} letters, digits, - and _, found \"{options.Station}\".");
            if (options is { Cluster: true, UseHostCluster: false })
                CheckRemoting(options, mistakes);
        });

    // The text may hold a password, so it is never repeated.
    private static void CheckDatabase(string text, Mistakes mistakes)
    {
        const string Expected = "expected a connection string in quotes, such as \"Host=db;Database=gauges;Username=station\".";
        try
        {
            if (string.IsNullOrEmpty(new NpgsqlConnectionStringBuilder(text).Host))
                mistakes.Add($"{Path}.database", $"names no host; {Expected}");
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            mistakes.Add($"{Path}.database", $"can't be read; {Expected}");
        }
    }

    private static void CheckRemoting(FleetOptions options, Mistakes mistakes)
    {
        if (Uri.CheckHostName(options.Host) == UriHostNameType.Unknown || options.Host is "0.0.0.0" or "::")
            mistakes.Add($"{Path}.host", $"expected the name or address at which other stations reach this one, found \"{options.Host}\".");
        if (options.BindHost is { } bind && Uri.CheckHostName(bind) == UriHostNameType.Unknown)
            mistakes.Add($"{Path}.bind-host", $"expected an address of this machine, or 0.0.0.0, found \"{bind}\".");

        switch (options.Tls)
        {
            case { CaFile: { } authority, CertificateFile: { } certificate }:
                mistakes.CheckReadable($"{Path}.tls.ca-file", () => Pem.Authorities(authority));
                mistakes.CheckReadable($"{Path}.tls.certificate-file", () => Pem.Certificate(certificate, options.Tls.KeyFile).Dispose());
                break;
            case not { CaFile: null, CertificateFile: null, KeyFile: null }:
                mistakes.Add($"{Path}.tls", $"expected both ca-file and certificate-file.");
                break;
            case var _ when !options.TrustNetwork && !IsLoopback(options.BindHost ?? options.Host):
                mistakes.Add($"{Path}.tls", $"is missing, and whoever reaches {options.BindHost ?? options.Host} could then command the fleet. Set it, or trust-network = on.");
                break;
        }
    }

    private static bool IsLoopback(string host) => host == "localhost" || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
}
