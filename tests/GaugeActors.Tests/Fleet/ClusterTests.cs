using System.Security.Cryptography.X509Certificates;
using Akka.Cluster.Hosting;
using Akka.Remote.Hosting;
using GaugeActors.Cluster;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Fleet;

/// <summary>Actor systems in this process, which speak over real sockets.</summary>
[Collection(nameof(RunAlone))]
public sealed class ClusterTests(Postgres postgres)
{
    private readonly SimulatedRig _rig = new(TimeProvider.System), _other = new(TimeProvider.System);

    [SkippableFact]
    public async Task Every_chip_is_gauged_and_every_order_obeyed_from_either_node()
    {
        var database = postgres.NewDatabase();
        await using var empty = await FleetHost.StartAsync(_other, database, "empty", Join);
        await MembersAsync(empty, 1);
        string[] chips = ["bq2018", "bq2019", "bq2023", "bq26200", "bq26220", "twl6030", "ina228", "bq27421", "bq27441", "bq27500", "bq27520", "sbs"];
        foreach (var chip in chips)
            _rig.AddBay(chip, _rig.AddBusFor(chip, chip), chip).Insert(new ModelCell(_rig.Clock, charge: 0.9));
        await using var full = await FleetHost.StartAsync(_rig, database, "full", Join);

        // Each pack's actor is on one of the two nodes, so one of each pair of requests crosses the wire.
        foreach (var pack in await full.FreshAsync(chips.Length))
        {
            foreach (var node in (GaugeStation[])[empty.Station, full.Station])
            {
                Assert.Equal("Dented", (await node.QuarantineAsync(pack.Id, "Dented")).Quarantine);
                Assert.Null((await node.ReleaseAsync(pack.Id)).Quarantine);
                Assert.Equal(("full", pack.Bay), (await node.GetPackAsync(pack.Id)) is { } found ? (found.Station, found.Bay) : default);
                Assert.Equal(RefusalKind.Invalid, (await Assert.ThrowsAsync<GaugeRefusedException>(() => node.SetChargeAsync(pack.Id, 101))).Kind);
                Assert.Contains((await node.GetHistoryAsync(new GetHistory(pack.Id))).Entries, entry => entry.Kind == HistoryKind.Released);
                Assert.Equal(pack.Id, (await node.GetHealthReportAsync(pack.Id)).PackId);
            }
        }

        var counted = (await full.Station.GetPacksAsync()).First(pack => pack.Chip == "bq26220").Id;
        Assert.Equal(95, (await empty.Station.SetChargeAsync(counted, 95)).SocPercent!.Value, 0.5);
        await full.Station.ImportAsync(await empty.Station.ExportAsync(counted));
        var reservation = await full.Station.ReserveAsync(new ReservePack(1) { Holder = "Order 7" });
        Assert.Equal("Order 7", (await empty.Station.GetPackAsync(reservation.PackId))!.ReservedFor);
        Assert.Null((await empty.Station.CancelReservationAsync(reservation.PackId, reservation.Token)).ReservedFor);
        Assert.Null(await empty.Station.GetPackAsync("never-seen"));
        Assert.Empty(await empty.Station.GetPacksAsync());
        Assert.Empty(_rig.Violations);
    }

    [SkippableFact]
    public async Task With_tls_only_a_station_with_the_fleets_certificate_gets_in()
    {
        var database = postgres.NewDatabase();
        using var folder = new TempFolder();
        using X509Certificate2 ca = Certificates.Issue(folder, "ca"), otherCa = Certificates.Issue(folder, "other-ca"),
            a = Certificates.Issue(folder, "a", ca), b = Certificates.Issue(folder, "b", ca), stranger = Certificates.Issue(folder, "stranger", otherCa);
        Action<FleetOptions> As(string name) => fleet =>
            (fleet.Cluster, fleet.Tls.CaFile, fleet.Tls.CertificateFile, fleet.Tls.KeyFile) = (true, folder["ca.pem"], folder[$"{name}.pem"], folder[$"{name}.key"]);

        await using var first = await FleetHost.StartAsync(new(TimeProvider.System), database, "a", As("a"));
        await MembersAsync(first, 1);
        await using var wrong = await FleetHost.StartAsync(_other, database, "stranger", As("stranger"));
        await using var plain = await FleetHost.StartAsync(_other, database, "plain", Join);

        // The two that must stay out have been asking for longer than this one.
        _rig.AddBay("A1", _rig.AddHdqLine("line"), "bq2019").Insert(new ModelCell(_rig.Clock));
        await using var second = await FleetHost.StartAsync(_rig, database, "b", As("b"));
        await second.FreshAsync(1);
        Assert.Equal(2, Akka.Cluster.Cluster.Get(first.System).State.Members.Count);
        foreach (var outsider in (FleetHost[])[wrong, plain])
        {
            // Four nodes share this process, and on a busy machine one may take longer to answer than a request waits.
            var station = await Akka.Hosting.ActorRegistry.For(outsider.System).GetAsync<GaugeStation>();
            var health = await Akka.Actor.Futures.Ask<StationHealth>(station, new GetHealth(), Minutes(1));
            Assert.Contains("The station has not joined its fleet.", health.Faults);
        }
    }

    [SkippableFact]
    public async Task A_program_with_its_own_cluster_shards_the_packs_over_that()
    {
        var port = Mqtt.Mosquitto.FreePort();
        _rig.AddBay("A1", _rig.AddHdqLine("line"), "bq2019").Insert(new ModelCell(_rig.Clock));
        await using var host = await FleetHost.StartAsync(_rig, postgres.NewDatabase(), "own", fleet => fleet.UseHostCluster = true, akka => akka
            .WithRemoting("127.0.0.1", port)
            .WithClustering(new ClusterOptions { Roles = ["gauge-actors"], SeedNodes = [$"akka.tcp://fleet@127.0.0.1:{port}"] }));
        Assert.Equal("own", (await host.FreshAsync(1))[0].Station);
    }

    private static void Join(FleetOptions fleet) => fleet.Cluster = true;

    private static Task MembersAsync(FleetHost host, int count) =>
        Wait.UntilAsync(() => Akka.Cluster.Cluster.Get(host.System).State.Members.Count(member => member.Status == Akka.Cluster.MemberStatus.Up) == count);
}
