namespace GaugeActors.Cluster;

/// <summary>How a node of a cluster is reached. A fleet's station and a hub's node have the same keys for it.</summary>
internal interface IRemotingOptions
{
    string Host { get; }

    string? BindHost { get; }

    int Port { get; }

    TimeSpan DownAfter { get; }

    bool TrustNetwork { get; }

    FleetTlsOptions Tls { get; }
}
