using System.Net;
using Akka.Actor;
using Akka.Cluster;
using Akka.Hosting;
using GaugeActors.Hub;
using GaugeActors.Hub.Writing;
using GaugeActors.Uplink.Protocol;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.Extensions.DependencyInjection;

namespace GaugeActors.Tests.Hub;

/// <summary>A node of a hub in this process, with real sockets for its stations and for the other nodes.</summary>
internal sealed class HubClusterNode(WebApplication app, HubNode node) : IAsyncDisposable
{
    // A message with no serialiser of its own is an error, and a system that is aborted says no goodbye.
    private const string Hocon = """
        akka { loglevel = off, stdout-loglevel = off, actor.serialization-settings.allow-unregistered-types = off }
        akka.coordinated-shutdown.run-by-actor-system-terminate = off
        gauge-actors.hub { uploads-per-second = 1000, cluster.down-after = 2s }
        """;

    private readonly HttpClient _http = new() { BaseAddress = new Uri(app.Urls.Single()) };
    private bool _wasKilled;

    public HubNode Node => node;

    public ActorSystem System { get; } = app.Services.GetRequiredService<ActorSystem>();

    public int Members => Akka.Cluster.Cluster.Get(System).State.Members.Count(member => member.Status == MemberStatus.Up);

    public static async Task<HubClusterNode> StartAsync(string database, string cluster, Action<AkkaConfigurationBuilder>? own = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddRoutingCore().AddAkka("hub", akka =>
        {
            own?.Invoke(akka);
            akka.AddHocon($"{Hocon}\ngauge-actors.hub.cluster {{ {cluster} }}", HoconAddMode.Prepend).WithGaugeHub(hub => hub.Database = database);
        });
        var app = builder.Build();
        app.MapGaugeHub();
        await app.StartAsync();
        return new HubClusterNode(app, await app.Services.GetHubNodeAsync());
    }

    /// <summary>Null if there was no answer in time.</summary>
    public async Task<HttpStatusCode?> UploadAsync(Upload upload, TimeSpan within)
    {
        using var patience = new CancellationTokenSource(within);
        using var body = new ByteArrayContent(UplinkWire.Encode(upload)) { Headers = { ContentType = new(UplinkWire.MediaType) } };
        try
        {
            using var answer = await _http.PostAsync($"{UplinkWire.UploadRoute}?station={upload.Station}", body, patience.Token);
            return answer.StatusCode;
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            return null;
        }
    }

    /// <summary>Drops its connections and stops its actors, with no hand-over and no word to the cluster.</summary>
    public async Task KillAsync()
    {
        _wasKilled = true;
        ((ExtendedActorSystem)System).Abort();
        await app.Services.GetRequiredService<IServer>().StopAsync(new CancellationToken(canceled: true));
    }

    public async ValueTask DisposeAsync()
    {
        if (!_wasKilled)
            await KillAsync();
        await System.WhenTerminated;
        _http.Dispose();
        await app.DisposeAsync();
    }
}
