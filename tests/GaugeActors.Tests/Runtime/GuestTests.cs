using System.Text;
using Akka.Actor;
using Akka.Configuration.Hocon;
using Akka.Hosting;
using Akka.Persistence;
using Akka.Persistence.Sql.Hosting;
using Akka.Streams;
using Akka.Streams.Dsl;
using GaugeActors.Simulation;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GaugeActors.Tests.Runtime;

/// <summary>What the runtime leaves alone in a host's actor system, and how it ends with it.</summary>
public sealed class GuestTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly SimulatedRig _rig = new(new VirtualClock());

    public GuestTests() => _rig.AddBay("A1", _rig.AddHdqLine("line"), "bq26220").Insert(new ModelCell(_rig.Clock));

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task No_setting_of_the_hosts_changes_but_the_first_phase_of_shutdown()
    {
        using IHost alone = await StartAsync(withGuest: false), shared = await StartAsync(withGuest: true);
        var (before, after) = (Settings(alone), Settings(shared));
        Assert.Equal(
            ["akka.coordinated-shutdown.phases.before-service-unbind.depends-on"],
            after.Except(before).Concat(before.Except(after)).Select(setting => setting.Key).Distinct()
                .Where(key => !key.Contains("gauge-actors", StringComparison.Ordinal) && !key.Contains("GaugeActors", StringComparison.Ordinal)));
        await Task.WhenAll(alone.StopAsync(), shared.StopAsync());

        static List<(string Key, string Value)> Settings(IHost host) => [.. Leaves("akka", Actors(host).Settings.Config.GetConfig("akka").Root)];

        static IEnumerable<(string, string)> Leaves(string path, HoconValue value) =>
            value.IsObject() ? value.GetObject().Items.SelectMany(item => Leaves($"{path}.{item.Key}", item.Value)) : [(path, value.ToString())];
    }

    [Fact]
    public async Task The_hosts_events_go_to_its_own_journal_and_the_packs_to_ours()
    {
        using var host = await StartAsync(withGuest: true);
        await Actors(host).ActorOf(Props.Create(() => new Orders()), "packs").Ask<string>("an order", Minutes(1));
        await host.Services.GetGaugeStation().WatchAsync().FirstAsync();
        await host.StopAsync();

        const string Ids = "SELECT group_concat(DISTINCT substr(persistence_id, 1, 5)) FROM journal";
        Assert.Equal(("order", "pack-"), (Sql.Run(_folder["host.db"], Ids), Sql.Run(_folder["journal.db"], Ids)));
    }

    [Fact]
    public async Task Updates_come_as_a_stream_and_as_a_sequence_that_ends_with_the_host()
    {
        using var host = await StartAsync(withGuest: true);
        var station = host.Services.GetGaugeStation();
        var watched = station.WatchAsync().ToListAsync().AsTask();
        for (var run = 0; run < 2; run++)
            Assert.Equal("A1", await station.Updates.Select(update => update.Pack.Bay).RunWith(Sink.First<string?>(), Actors(host).Materializer()).WaitAsync(Minutes(1)));

        await host.StopAsync();
        Assert.NotEmpty(await watched.WaitAsync(Minutes(1)));
    }

    [Fact]
    public async Task A_configuration_files_paths_start_from_its_own_folder()
    {
        var station = Directory.CreateDirectory(_folder["a ${b} é"]).FullName;
        File.Copy(Repository.File("profiles/generic-lfp.json"), Path.Combine(station, "mine.json"));
        File.WriteAllText(
            Path.Combine(station, "station.conf"),
            """gauge-actors { cells.mine.profile = "mine.json", mqtt { host = broker, username = me, password-file = secret } }""",
            Encoding.Unicode);
        File.WriteAllText(Path.Combine(station, "secret"), "hush");

        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddAkka("host", akka => akka.AddGaugeActorsFile(Path.Combine(station, "station.conf")).WithGaugeActors(options =>
        {
            Assert.Equal(3.6, options.Cells["mine"].FullVoltage, 0.06);
            options.Journal.Folder = _folder.Path;
        }));
        using var host = builder.Build();
        await host.StartAsync();
        Assert.Equal("hush", GaugeActors.Mqtt.MqttRules.Load(Actors(host).Settings.Config, null).PasswordSource.Read());
        await host.StopAsync();
    }

    private static ActorSystem Actors(IHost host) => host.Services.GetRequiredService<ActorSystem>();

    private async Task<IHost> StartAsync(bool withGuest)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddAkka("host", akka =>
        {
            akka.AddHocon("akka.loglevel = off", HoconAddMode.Prepend).WithSqlPersistence($"Data Source={_folder["host.db"]}", LinqToDB.ProviderName.SQLiteMS);
            if (!withGuest)
                return;
            akka.WithGaugeActors(options =>
            {
                _rig.Configure(options);
                options.Journal.Folder = _folder.Path;
            });
        });
        var host = builder.Build();
        await host.StartAsync();
        Persistence.Instance.Apply(Actors(host));
        Actors(host).Materializer();
        return host;
    }

    private sealed class Orders : ReceivePersistentActor
    {
        public Orders() => Command<string>(order => Persist(order, _ => Sender.Tell(order)));

        public override string PersistenceId => "orders";
    }
}
