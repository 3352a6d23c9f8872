using System.Diagnostics;
using System.Net;
using Akka.Hosting;
using GaugeActors.Hub;
using GaugeActors.Hub.Queries;
using GaugeActors.Hub.Writing;
using GaugeActors.Simulation;
using GaugeActors.Uplink;
using GaugeActors.Uplink.Link;
using GaugeActors.Uplink.Reading;
using GaugeActors.Uplink.Syncing;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>A station of 64 working packs on SQLite, in virtual time, whose uplink speaks HTTP to a hub through a proxy that counts the bytes.</summary>
internal static class UplinkCost
{
    private const int Packs = 64, BaysPerBus = 16;

    // One pack is out at a time, so each makes four visits a day. The uplink looks for work as often as its service does.
    private static readonly TimeSpan Day = TimeSpan.FromDays(1), Round = Day / 4, Turn = Round / Packs, Look = TimeSpan.FromSeconds(5);

    public static async IAsyncEnumerable<Row> MeasureAsync(Scratch scratch)
    {
        var (rig, folder) = (MakeRig(), scratch.NewFolder());
        await using var app = await StartHubAsync(rig.Clock, scratch.NewFolder());
        await using var station = await VirtualStation.StartAsync(
            rig, options => (options.Timers.Presence, options.Timers.VoltageCheck, options.Journal.AfterOpening) = (TimeSpan.FromMinutes(1), TimeSpan.FromHours(1), () => "PRAGMA synchronous=OFF"), folder);
        using var proxy = new TcpProxy(new Uri(app.Urls.Single()).Port);
        var link = new GaugeUplinkOptions { Url = proxy.Url, Station = "station-1000" };
        using var client = new HubClient(link, folder);
        new CredentialFile(folder).For("any code");

        var uploads = 0;
        var access = new StationAccess((request, _) => Task.FromResult(station.AskAll([request])[0]), () => StationAccess.PacksIn(folder));
        var uplink = await UplinkSync.OpenAsync(link.Station, access, (upload, cancel) =>
        {
            uploads++;
            return client.UploadAsync(upload, cancel);
        });
        station.Run(Turn);
        await uplink.SyncNowAsync();

        var (bytesBefore, uploadsBefore) = (proxy.Bytes, uploads);
        foreach (var _ in Turns(rig, Round))
        {
            for (var left = Turn; left > TimeSpan.Zero; left -= Look)
            {
                station.Run(left < Look ? left : Look);
                await uplink.SyncDueAsync();
            }
        }

        // Every long poll that brings no news is the same, so one that ends at once stands for the day's.
        var (uploaded, polls) = (proxy.Bytes, Day / link.LongPoll);
        link.LongPoll = TimeSpan.Zero;
        await client.WaitAsync(uplink.HoldsAfter, default);
        var bytes = (uploaded - bytesBefore) * (Day / Round) + (proxy.Bytes - uploaded) * polls;
        yield return Row.Of($"Uplink traffic for a working pack in a day, among {Packs}", bytes / Packs / 1000, "kB", most: 20);
        yield return Row.Of("That station's requests in the day", (uploads - uploadsBefore) * (Day / Round) + polls, "");

        var events = Scratch.Events(folder);
        foreach (var _ in Turns(rig, 7 * Day))
            station.Run(Turn);

        var (watch, processor) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
        await uplink.SyncNowAsync();
        (var seconds, processor) = (watch.Elapsed.TotalSeconds, Environment.CpuUsage.TotalTime - processor);
        CheckTotals(await app.Services.GetHubNodeAsync(), station.Packs);
        yield return Row.Of($"Catching up a week offline: {Packs} bays, {Scratch.Events(folder) - events:N0} events", seconds, "s", most: 60);
        yield return Row.Of("Processor time for that, the hub's included", processor.TotalSeconds, "s");
    }

    private static SimulatedRig MakeRig()
    {
        var (rig, random) = (new SimulatedRig(new VirtualClock()), new Random(1));
        foreach (var indexes in Enumerable.Range(0, Packs).Chunk(BaysPerBus))
        {
            var bus = rig.AddHdqLine($"line{indexes[0]}");
            foreach (var index in indexes)
                rig.AddBay($"B{index}", bus, "bq26220", LiveSystem.Cell).Insert(LiveSystem.WorkingCell(rig.Clock, random));
        }

        return rig;
    }

    // Takes each pack out in turn, for as long as the caller's loop takes.
    private static IEnumerable<SimulatedBay> Turns(SimulatedRig rig, TimeSpan length)
    {
        foreach (var bay in Enumerable.Repeat(rig.Bays, (int)(length / Round)).SelectMany(bays => bays))
        {
            var pack = bay.Pull()!;
            yield return bay;
            bay.Insert(pack);
        }
    }

    private static async Task<WebApplication> StartHubAsync(TimeProvider clock, string folder)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));

        // Virtual time stands still during a sync, so the station's allowance would never be made up.
        builder.Services.AddRouting().AddAkka("hub", akka => akka
            .AddHocon("akka { loglevel = off, stdout-loglevel = off }", HoconAddMode.Prepend)
            .WithGaugeHub(hub => (hub.Folder, hub.Clock, hub.UploadsPerSecond) = (folder, clock, 1000)));
        var app = builder.Build();
        app.MapGaugeHub();
        await app.StartAsync();
        return app;
    }

    private static void CheckTotals(HubNode hub, IReadOnlyList<PackStatus> packs)
    {
        foreach (var pack in packs)
        {
            var atHub = hub.Database.Read(session => PackQueries.Find(session, pack.Id, hub.NowMs))?.DischargedAh;
            if (!(Math.Abs(pack.DischargedAh - atHub ?? 1) < 0.01))
                throw new InvalidOperationException($"The station has {pack.DischargedAh} Ah out of pack {pack.Id}, and the hub {atHub}.");
        }
    }
}
