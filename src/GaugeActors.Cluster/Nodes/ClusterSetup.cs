using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Hosting;
using Akka.Cluster.Hosting.SBR;
using Akka.Cluster.Sharding;
using Akka.Hosting;
using Akka.Remote.Hosting;
using GaugeActors.Configuration;

namespace GaugeActors.Cluster.Nodes;

/// <summary>Remoting, clustering and sharding, for a fleet's stations and for a hub's nodes.</summary>
internal static class ClusterSetup
{
    // Akka's defaults take most of a minute over a lost node. These lie under the program's own HOCON.
    private const string Timing = """
        akka.remote { retry-gate-closed-for = 1s, log-remote-lifecycle-events = off }
        akka.cluster { seed-node-timeout = 2s, retry-unsuccessful-join-after = 3s, allow-weakly-up-members = off }
        akka.cluster.sharding { retry-interval = 1s, waiting-for-state-timeout = 2s, updating-state-timeout = 2s }
        """;

    /// <summary>For a program that has no cluster of its own.</summary>
    public static void Add(AkkaConfigurationBuilder builder, IRemotingOptions settings, string role, int largestMessage)
    {
        var remote = new RemoteOptions
        {
            HostName = settings.BindHost ?? settings.Host,
            PublicHostName = settings.Host,
            Port = settings.Port,
            MaxFrameSize = largestMessage,
            SendBufferSize = 2 * largestMessage,
            ReceiveBufferSize = 2 * largestMessage,
        };
        if (settings.Tls is { CaFile: { } caFile, CertificateFile: { } certificateFile })
        {
            var authorities = Pem.Authorities(caFile);
            remote.EnableSsl = true;
            remote.Ssl = new SslOptions
            {
                X509Certificate = Pem.Certificate(certificateFile, settings.Tls.KeyFile),
                RequireMutualAuthentication = true,
                CustomValidator = (certificate, _, _, _, _) => certificate is not null && IsIssuedBy(authorities, certificate),
            };
        }

        builder.AddHocon(Timing, HoconAddMode.Append).WithRemoting(remote).WithClustering(new ClusterOptions
        {
            Roles = [role],
            SplitBrainResolver = new KeepMajorityOption(),
        });
        builder.AddHocon(FormattableString.Invariant($"akka.cluster.split-brain-resolver.stable-after = {settings.DownAfter.TotalMilliseconds:F0}ms"), HoconAddMode.Prepend);
    }

    /// <param name="system">The actor system.</param>
    /// <param name="role">The role that this node must have.</param>
    /// <param name="path">The section that has <c>use-host-cluster</c>.</param>
    /// <exception cref="GaugeConfigurationException">The program was to set the cluster up, and has not.</exception>
    public static Akka.Cluster.Cluster ClusterOf(ActorSystem system, string role, string path)
    {
        if (((ExtendedActorSystem)system).Provider is not IClusterActorRefProvider)
            throw new GaugeConfigurationException([$"{path}.use-host-cluster: the actor system is in no cluster; expected the program to call WithClustering."]);

        var cluster = Akka.Cluster.Cluster.Get(system);
        return cluster.SelfRoles.Contains(role) ? cluster : throw new GaugeConfigurationException([$"{path}.use-host-cluster: expected this node to have the cluster role \"{role}\"."]);
    }

    /// <summary>No entity is stopped for being idle: a pack talks with its bay directly, so its shard would take it for that.</summary>
    public static ClusterShardingSettings Shards(ActorSystem system, string role)
    {
        system.Settings.InjectTopLevelFallback(ClusterSharding.DefaultConfig());
        _ = ClusterSharding.Get(system);
        var config = Akka.Configuration.ConfigurationFactory.ParseString("passivate-idle-entity-after = off, remember-entities = off, state-store-mode = ddata")
            .WithFallback(system.Settings.Config.GetConfig("akka.cluster.sharding"));
        return ClusterShardingSettings.Create(config, system.Settings.Config.GetConfig(config.GetString("coordinator-singleton"))).WithRole(role);
    }

    // Only the fleet's own authority is trusted, not the machine's.
    private static bool IsIssuedBy(X509Certificate2Collection authorities, X509Certificate2 certificate)
    {
        using var chain = new X509Chain { ChainPolicy = Pem.TrustOnly(authorities) };
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(certificate);
    }
}
