using Akka.Configuration;
using GaugeActors.Cli.Demo;
using GaugeActors.Cli.Run;
using GaugeActors.Configuration;
using GaugeActors.Hub.Storage;
using GaugeActors.Hub.Writing;
using GaugeActors.Simulation;
using GaugeActors.Stations;
using GaugeActors.Uplink;
using GaugeActors.Web;
using Microsoft.AspNetCore.Builder;

namespace GaugeActors.Cli.Hub;

/// <summary>Runs the simulated fleet's stations in this process. Each has its own journal, dashboard and uplink, and enrols if the hub has tokens.</summary>
internal sealed class DemoStations(Terminal terminal, DemoTime time, HttpOptions http)
{
    /// <summary>A free port on loopback.</summary>
    public const string LocalUrl = "http://127.0.0.1:0";

    private static readonly TimeSpan CodeLife = TimeSpan.FromDays(36_500);

    private readonly DemoFleet _fleet = new(time);

    public DemoCalendar Calendar => field ??= new(time);

    /// <summary>Returns when cancelled, once the stations have stopped.</summary>
    public async Task RunAsync(HubNode hub, string hubUrl, CancellationToken stopping)
    {
        Calendar.SkipPast(DateTimeOffset.FromUnixTimeMilliseconds(hub.Database.Read(session => session.Number("SELECT max(online_until) FROM stations"))));
        using var packs = _fleet.LoadPacks(hub.Options.Folder);
        Dictionary<string, WebApplication> apps = [];
        try
        {
            foreach (var (name, rig) in _fleet.Rigs.TakeWhile(_ => !stopping.IsCancellationRequested))
            {
                var app = apps[name] = await WebHost.StartAsync(Build(hub, hubUrl, name, rig, stopping), app => app.MapGaugeActors(http), CancellationToken.None);
                terminal.Say($"Station {name} is at {app.Urls.Single()}/");
            }

            await _fleet.RideAsync(packs, apps.ToDictionary(each => each.Key, each => each.Value.Services.GetGaugeStation()), stopping);
        }
        finally
        {
            await Task.WhenAll(apps.Values.Select(async app =>
            {
                await app.StopAsync(CancellationToken.None);
                await app.DisposeAsync();
            }));
        }
    }

    private WebApplication Build(HubNode hub, string hubUrl, string name, SimulatedRig rig, CancellationToken stopping)
    {
        var options = OptionsLoader.Load(Config.Empty, options =>
        {
            rig.Configure(options);
            options.Journal.Folder = Path.Combine(hub.Options.Folder, name);
        });
        var code = http.HasTokens ? hub.Database.Write(session => StationStore.Invite(session, name, hub.NowMs + (long)CodeLife.TotalMilliseconds)) : null;
        var builder = WebHost.CreateBuilder([LocalUrl], http, Config.Empty, Warn, akka => akka.WithGaugeActors(new StationSetup(options)));
        builder.Services.AddGaugeActorsUplink(uplink => (uplink.Url, uplink.Station, uplink.Code) = (hubUrl, name, code));
        return builder.Build();

        // The hub stops with its stations, and they would each warn that it has gone.
        void Warn(string line)
        {
            if (!stopping.IsCancellationRequested)
                terminal.Warn($"{name}: {line}");
        }
    }
}
