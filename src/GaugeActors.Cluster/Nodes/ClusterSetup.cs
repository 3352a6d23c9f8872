using System.Security.Cryptography.X509Certificates;
using Akka.Cluster.Hosting;
using Akka.Cluster.Hosting.SBR;
using Akka.Hosting;
using Akka.Remote.Hosting;
using GaugeActors.Configuration;

namespace GaugeActors.Cluster.Nodes;

/// <summary>Remoting and clustering, for a program that has none of its own.</summary>
internal static class ClusterSetup
{
    // Room for a cell's profiles, and for a health report with thousands of cycles.
    private const int LargestMessage = 2 << 20;

    // Akka's defaults take most of a minute over a lost node. These lie under the program's own HOCON.
    private const string Timing = """
        akka.remote { retry-gate-closed-for = 1s, log-remote-lifecycle-events = off }
        akka.cluster { seed-node-timeout = 2s, retry-unsuccessful-join-after = 3s, allow-weakly-up-members = off }
        akka.cluster.sharding { retry-interval = 1s, waiting-for-state-timeout = 2s, updating-state-timeout = 2s }
        """;

    public static void Add(AkkaConfigurationBuilder builder, FleetOptions settings)
    {
        var remote = new RemoteOptions
        {
            HostName = settings.BindHost ?? settings.Host,
            PublicHostName = settings.Host,
            Port = settings.Port,
            MaxFrameSize = LargestMessage,
            SendBufferSize = 2 * LargestMessage,
            ReceiveBufferSize = 2 * LargestMessage,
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
            Roles = [FleetNode.Role],
            SplitBrainResolver = new KeepMajorityOption(),
        });
        builder.AddHocon(FormattableString.Invariant($"akka.cluster.split-brain-resolver.stable-after = {settings.DownAfter.TotalMilliseconds:F0}ms"), HoconAddMode.Prepend);
    }

    // Only the fleet's own authority is trusted, not the machine's.
    private static bool IsIssuedBy(X509Certificate2Collection authorities, X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        return chain.Build(certificate);
    }
}
