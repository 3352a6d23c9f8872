using System.Net;
using GaugeActors.Configuration;
using Npgsql;

namespace GaugeActors.Cluster;

/// <summary>Checks the settings that a fleet's station and a hub's node have in common, in the section at a path.</summary>
internal static class NodeRules
{
    // The text may hold a password, so it is never repeated.
    public static void CheckDatabase(string text, string path, Mistakes mistakes)
    {
        const string Expected = "expected a connection string in quotes, such as \"Host=db;Database=gauges;Username=station\".";
        try
        {
            if (string.IsNullOrEmpty(new NpgsqlConnectionStringBuilder(text).Host))
                mistakes.Add($"{path}.database", $"names no host; {Expected}");
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            mistakes.Add($"{path}.database", $"can't be read; {Expected}");
        }
    }

    public static void CheckRemoting(IRemotingOptions options, string path, Mistakes mistakes)
    {
        if (Uri.CheckHostName(options.Host) == UriHostNameType.Unknown || options.Host is "0.0.0.0" or "::")
            mistakes.Add($"{path}.host", $"expected the name or address at which the others reach this one, found \"{options.Host}\".");
        if (options.BindHost is { } bind && Uri.CheckHostName(bind) == UriHostNameType.Unknown)
            mistakes.Add($"{path}.bind-host", $"expected an address of this machine, or 0.0.0.0, found \"{bind}\".");

        switch (options.Tls)
        {
            case { CaFile: { } authority, CertificateFile: { } certificate }:
                Pem.Check(authority, certificate, options.Tls.KeyFile, $"{path}.tls", mistakes);
                break;
            case not { CaFile: null, CertificateFile: null, KeyFile: null }:
                mistakes.Add($"{path}.tls", $"expected both ca-file and certificate-file.");
                break;
            case var _ when !options.TrustNetwork && !IsLoopback(options.BindHost ?? options.Host):
                mistakes.Add($"{path}.tls", $"is missing, and whoever reaches {options.BindHost ?? options.Host} could then command the fleet. Set it, or trust-network = on.");
                break;
        }
    }

    private static bool IsLoopback(string host) => host == "localhost" || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
}
