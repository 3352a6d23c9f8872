using System.Diagnostics;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.Cluster.Hosting;
using Akka.Cluster.Sharding;
using Akka.Remote.Hosting;
using GaugeActors.Hub.Storage;
using GaugeActors.Tests.Fleet;
using GaugeActors.Tests.Mqtt;
using GaugeActors.Uplink.Protocol;
using Xunit.Abstractions;

namespace GaugeActors.Tests.Hub;

[Collection(nameof(RunAlone))]
public sealed class HubClusterTests(Postgres postgres, ITestOutputHelper output)
{
    [SkippableFact]
    public async Task Three_nodes_lose_the_oldest_in_the_middle_of_uploads_and_lose_no_count()
    {
        var (database, port, random) = (postgres.NewDatabase(), Mosquitto.FreePort(), new Random(17));
        await using var first = await HubClusterNode.StartAsync(database, $"port = {port}, {Seed(port)}");
        await using var second = await HubClusterNode.StartAsync(database, $"port = 0, {Seed(port)}");
        await using var third = await HubClusterNode.StartAsync(database, $"port = 0, {Seed(port)}");
        HubClusterNode[] nodes = [first, second, third];
        await Wait.UntilAsync(() => nodes.All(node => node.Members == 3));

        // A sender never repeats an upload that was accepted, so one that was accepted and not stored would be missed.
        var packs = Enumerable.Range(0, 60).Select(number => new TravellingPack($"P{number}", random, stays: 6)).ToList();
        var (accepted, retried, halfWay) = (0, 0, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        var sending = Task.WhenAll(packs.SelectMany(pack => pack.Reports).OrderBy(report => report.EndedAtMs).GroupBy(report => report.Station).Select(async station =>
        {
            var turn = 0;
            foreach (var stays in station.Chunk(6))
            {
                await Wait.UntilAsync(async () =>
                {
                    var isAccepted = await nodes[turn++ % nodes.Length].UploadAsync(new Upload { Station = station.Key, Stays = stays }, Seconds(2)) == HttpStatusCode.OK;
                    if (Interlocked.Increment(ref isAccepted ? ref accepted : ref retried) == 40 && isAccepted)
                        halfWay.SetResult();
                    return isAccepted;
                });
            }
        }));

        await await Task.WhenAny(halfWay.Task, sending);
        Assert.InRange(await WritersAsync(first), 1, StayStore.Partitions - 2);
        var (sinceKill, retriedBefore) = (Stopwatch.StartNew(), retried);
        await first.KillAsync();

        // A node that left in order would never be unreachable.
        await Wait.UntilAsync(() => second.Node.ClusterWarnings().Contains($"The node at 127.0.0.1:{port} does not answer."));
        await sending;
        output.WriteLine($"All was stored {sinceKill.Elapsed.TotalSeconds:F1} s after the kill, with {retried - retriedBefore} retries.");

        Assert.True(retried > retriedBefore);
        packs.ForEach(pack => pack.AssertStoredIn(third.Node.Database));
        Assert.Equal((2, null, null), (second.Members, second.Node.Fault, third.Node.Fault));

        // The largest upload, all for one writer, which is remote for one of the two.
        var large = new Upload
        {
            Station = "north",
            Stays = [.. Enumerable.Range(1, 15).Select(id => new StayReport { PackId = "large", Id = (ulong)id, Learning = new byte[UplinkWire.MostLearningBytes] })],
        };
        foreach (var node in (HubClusterNode[])[second, third])
            Assert.Equal(HttpStatusCode.OK, await node.UploadAsync(large, Seconds(20)));

        var waiting = third.Node.WaitForHoldsAsync(0, Seconds(10), default);
        second.Node.Quarantine("P1", "Dented", by: null);
        Assert.True(await waiting);
    }

    [SkippableFact]
    public async Task With_tls_a_node_of_another_authority_stays_out_and_a_member_hands_over_as_it_leaves()
    {
        var (database, port) = (postgres.NewDatabase(), Mosquitto.FreePort());
        using var folder = new TempFolder();
        using X509Certificate2 ca = Certificates.Issue(folder, "ca"), otherCa = Certificates.Issue(folder, "other-ca"),
            a = Certificates.Issue(folder, "a", ca), b = Certificates.Issue(folder, "b", ca), stranger = Certificates.Issue(folder, "stranger", otherCa);
        Task<HubClusterNode> StartAsync(string name, int own) => HubClusterNode.StartAsync(
            database, $$"""port = {{own}}, {{Seed(port)}}, tls { ca-file = "{{folder["ca.pem"]}}", certificate-file = "{{folder[$"{name}.pem"]}}", key-file = "{{folder[$"{name}.key"]}}" }""");

        // The one that must stay out has been asking for longer than the second.
        await using var first = await StartAsync("a", port);
        await using var wrong = await StartAsync("stranger", 0);
        await using var second = await StartAsync("b", 0);
        await Wait.UntilAsync(() => second.Node.Fault is null);

        Assert.Equal(HttpStatusCode.OK, await second.UploadAsync(OneStay(), Seconds(20)));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await wrong.UploadAsync(OneStay(), Minutes(1)));
        Assert.Equal(wrong.Node.Fault, (await Assert.ThrowsAsync<IOException>(() => wrong.Node.UploadAsync(OneStay()))).Message);
        Assert.Equal((2, "The node is not a member of the hub's cluster."), (first.Members, wrong.Node.Fault));

        Assert.Equal(HttpStatusCode.OK, await first.UploadAsync(ForEveryWriter(), Seconds(20)));
        Assert.InRange(await WritersAsync(second), 1, StayStore.Partitions - 1);
        await CoordinatedShutdown.Get(second.System).Run(CoordinatedShutdown.ClrExitReason.Instance);
        Assert.NotNull(second.Node.Fault);
        Assert.Equal(HttpStatusCode.OK, await first.UploadAsync(ForEveryWriter(), Seconds(20)));
        Assert.Equal(StayStore.Partitions, await WritersAsync(first));
    }

    [SkippableFact]
    public async Task A_program_with_its_own_cluster_spreads_the_writers_over_that()
    {
        await using var node = await StartOwnAsync("gauge-actors-hub", frameBytes: 5 << 20);
        await Wait.UntilAsync(() => node.Node.Fault is null);
        Assert.Equal(HttpStatusCode.OK, await node.UploadAsync(OneStay(), Seconds(20)));
        Assert.Equal(1, await WritersAsync(node));
    }

    [SkippableTheory]
    [InlineData("web", 5 << 20, "expected this node to have the cluster role \"gauge-actors-hub\"")]
    [InlineData("gauge-actors-hub", 128_000, "maximum-frame-size: expected at least 5242880b")]
    public async Task A_programs_cluster_that_does_not_suit_is_refused(string role, int frameBytes, string why)
    {
        var starting = StartOwnAsync(role, frameBytes);
        Assert.Contains(why, (await Assert.ThrowsAsync<GaugeConfigurationException>(() => starting)).Message, StringComparison.Ordinal);
    }

    private static string Seed(int port) => $"seed-nodes = [\"127.0.0.1:{port}\"]";

    private static Upload OneStay() => new() { Station = "north", Stays = [new() { PackId = "A", Id = 1 }] };

    private static Upload ForEveryWriter() =>
        new() { Station = "north", Stays = [.. Enumerable.Range(0, 200).Select(number => new StayReport { PackId = $"P{number}", Id = 1 }).DistinctBy(stay => StayStore.PartitionOf(stay.PackId))] };

    private static async Task<int> WritersAsync(HubClusterNode node) =>
        (await ClusterSharding.Get(node.System).ShardRegion("gauge-actors-hub-writers").Ask<CurrentShardRegionState>(GetShardRegionState.Instance, Seconds(20))).Shards.Count;

    private Task<HubClusterNode> StartOwnAsync(string role, int frameBytes)
    {
        var port = Mosquitto.FreePort();
        return HubClusterNode.StartAsync(postgres.NewDatabase(), "use-host-cluster = on", akka => akka
            .WithRemoting(new RemoteOptions { HostName = "127.0.0.1", Port = port, MaxFrameSize = frameBytes })
            .WithClustering(new ClusterOptions { Roles = [role], SeedNodes = [$"akka.tcp://hub@127.0.0.1:{port}"] }));
    }
}
