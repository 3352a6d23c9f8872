using System.Collections.Concurrent;
using System.Net;
using Akka.Actor;
using Akka.Hosting;
using GaugeActors.Mqtt;
using GaugeActors.Simulation;
using GaugeActors.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace GaugeActors.Tests.Reliability;

/// <summary>A station on a rig as in the field: a thread for each bus, a SQLite file, HTTP on loopback, and MQTT if given a broker's port.</summary>
internal sealed class LiveStation : IAsyncDisposable
{
    // So that a client that stops reading fills its socket soon.
    private const int SendBufferBytes = 4096;

    private readonly WebApplication _app;

    private LiveStation(SimulatedRig rig, string folder, string hocon, string akkaHocon)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, listener => listener.Use(next => connection =>
        {
            connection.Features.Get<IConnectionSocketFeature>()!.Socket.SendBufferSize = SendBufferBytes;
            return next(connection);
        })));
        var config = Akka.Configuration.ConfigurationFactory.ParseString($"akka.loglevel = off\n {akkaHocon}\n gauge-actors {{\n {hocon}\n }}");
        builder.Services.AddGaugeActorsMqttIfConfigured(config);
        builder.Services.AddRouting().AddAkka("live", akka => akka.AddHocon(config, HoconAddMode.Prepend).WithGaugeActors(options =>
        {
            rig.Configure(options);
            options.Journal.Folder = folder;
            foreach (var bus in options.Buses.Values)
                bus.IsSimulated = false;
        }));
        _app = builder.Build();
        _app.MapGaugeActors();
    }

    public HttpClient Http { get; } = new();

    public GaugeStation Station => _app.Services.GetGaugeStation();

    public ConcurrentQueue<PackStatus> Updates { get; } = new();

    public static async Task<LiveStation> StartAsync(SimulatedRig rig, string folder, string hocon = "", string akkaHocon = "")
    {
        var live = new LiveStation(rig, folder, hocon, akkaHocon);
        await live._app.StartAsync();
        live.Http.BaseAddress = new Uri(live._app.Urls.Single());
        _ = live.FollowAsync();
        return live;
    }

    public Task PackAsync(string bay, Func<PackStatus, bool> wanted) =>
        Wait.UntilAsync(async () => (await Station.GetPacksAsync()).Any(pack => pack.Bay == bay && wanted(pack)));

    public Task HealthAsync(HttpStatusCode status, string text = "") => Wait.UntilAsync(async () =>
    {
        using var health = await Http.GetAsync("health");
        return health.StatusCode == status && (await health.Content.ReadAsStringAsync()).Contains(text, StringComparison.Ordinal);
    });

    /// <summary>The messages that wait for an actor, by its path under the station.</summary>
    public int Queued(string path)
    {
        var actor = (IInternalActorRef)_app.Services.GetRequiredService<IReadOnlyActorRegistry>().Get<GaugeStation>();
        return ((ActorRefWithCell)actor.GetChild(path.Split('/'))).Underlying.NumberOfMessages;
    }

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
        Http.Dispose();
    }

    private async Task FollowAsync()
    {
        await foreach (var update in Station.WatchAsync(_app.Lifetime.ApplicationStopping))
            Updates.Enqueue(update.Pack);
    }
}
