using System.ComponentModel.DataAnnotations;
using GaugeActors.Cluster;

namespace GaugeActors.Hub;

/// <summary>A node's place in a hub of several: the <c>gauge-actors.hub.cluster</c> section.</summary>
public sealed class HubClusterOptions : IRemotingOptions
{
    internal const int DefaultPort = 2553;

    /// <summary>Use the Akka cluster that the program sets up itself. The other settings here are then unused.</summary>
    public bool UseHostCluster { get; set; }

    /// <summary>The name or address at which the other nodes reach this one. The default is 127.0.0.1.</summary>
    public string Host { get; set; } = "127.0.0.1";

    /// <summary>The address to listen on, where that is not <see cref="Host"/>, as in a container.</summary>
    public string? BindHost { get; set; }

    /// <summary>The port for the other nodes. The default is 2553; 0 takes any that is free, which a seed node can't do.</summary>
    [Range(0, 65_535)]
    public int Port { get; set; } = DefaultPort;

    /// <summary>The nodes to ask when joining, each as <c>HOST</c> or <c>HOST:PORT</c>, in the same order on every node. Only the first may found the cluster.</summary>
    public string[] SeedNodes { get; set; } = [];

    /// <summary>How long a silent node is waited for, once its silence is noticed. The default is 5 s.</summary>
    [Range(typeof(TimeSpan), "00:00:02", "00:10:00")]
    public TimeSpan DownAfter { get; set; } = TimeSpan.FromSeconds(5);

    /// <summary>Listen beyond loopback without TLS, on a network that only the hub's nodes can reach. The default is off.</summary>
    public bool TrustNetwork { get; set; }

    /// <summary>Mutual TLS between the nodes.</summary>
    public FleetTlsOptions Tls { get; } = new();
}
