using System.ComponentModel.DataAnnotations;

namespace GaugeActors.Cluster;

/// <summary>A station's place in a fleet: the <c>gauge-actors.fleet</c> section.</summary>
public sealed class FleetOptions : IRemotingOptions
{
    /// <summary>The PostgreSQL database that holds the journal, as an Npgsql connection string. Required.</summary>
    public string Database { get; set; } = "";

    /// <summary>The station's name, which is unique in the fleet and stays the same. By default the machine's.</summary>
    public string Station { get; set; } = Environment.MachineName;

    /// <summary>Join the other stations on that database. Off, the default, the station has the database to itself.</summary>
    public bool Cluster { get; set; }

    /// <summary>Shard the packs over the Akka cluster that the program sets up itself. The settings for remoting are then unused.</summary>
    public bool UseHostCluster { get; set; }

    /// <summary>The name or address at which the other stations reach this one. The default is 127.0.0.1.</summary>
    public string Host { get; set; } = "127.0.0.1";

    /// <summary>The address to listen on, where that is not <see cref="Host"/>, as in a container.</summary>
    public string? BindHost { get; set; }

    /// <summary>The port for the other stations. The default is 2552; 0 takes any that is free.</summary>
    [Range(0, 65_535)]
    public int Port { get; set; } = 2552;

    /// <summary>How many groups the packs are spread in. It must be the same on every station. The default is 100.</summary>
    [Range(1, 100_000)]
    public int Shards { get; set; } = 100;

    /// <summary>How long a silent station is waited for, once its silence is noticed. The default is 5 s.</summary>
    [Range(typeof(TimeSpan), "00:00:02", "00:10:00")]
    public TimeSpan DownAfter { get; set; } = TimeSpan.FromSeconds(5);

    /// <summary>Listen beyond loopback without TLS, on a network that only stations can reach. The default is off.</summary>
    public bool TrustNetwork { get; set; }

    /// <summary>Mutual TLS between stations.</summary>
    public FleetTlsOptions Tls { get; } = new();

    internal bool IsClustered => Cluster || UseHostCluster;
}

/// <summary>Mutual TLS between a fleet's stations or a hub's nodes, from PEM files. Any holder of a certificate from the authority is taken for one.</summary>
public sealed class FleetTlsOptions
{
    /// <summary>The fleet's own certificate authority.</summary>
    [FilePath]
    public string? CaFile { get; set; }

    /// <summary>This node's certificate, for use as both client and server.</summary>
    [FilePath]
    public string? CertificateFile { get; set; }

    /// <summary>Its key, unless that is in the same file.</summary>
    [FilePath]
    public string? KeyFile { get; set; }
}
