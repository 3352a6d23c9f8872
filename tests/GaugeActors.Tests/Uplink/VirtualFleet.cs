using System.Net;
using Akka.Actor;
using GaugeActors.Gauging;
using GaugeActors.Hub;
using GaugeActors.Hub.Ledger;
using GaugeActors.Hub.Storage;
using GaugeActors.Hub.Writing;
using GaugeActors.Simulation;
using GaugeActors.Uplink.Protocol;
using GaugeActors.Uplink.Reading;
using GaugeActors.Uplink.Syncing;

namespace GaugeActors.Tests.Uplink;

/// <summary>The real hub on SQLite, and stations with their uplinks, on one virtual clock. Uploads go through the wire's encoding and the hub's rules, but no socket.</summary>
internal sealed class VirtualFleet : IAsyncDisposable
{
    private readonly ActorSystem _system = ActorSystem.Create("hub", "akka.loglevel = off, akka.stdout-loglevel = off");
    private readonly List<LinkedStation> _stations = [];
    private int _hubs;

    public VirtualFleet() => ReplaceHub();

    public TempFolder Folder { get; } = new();

    public VirtualClock Clock { get; } = new();

    public HubNode Hub { get; private set; } = null!;

    /// <summary>Returns the folder of a copy of the hub's database.</summary>
    public string BackUpHub()
    {
        var folder = Directory.CreateDirectory(Folder[$"hub{++_hubs}"]).FullName;
        Hub.Database.Read(session => session.Run("VACUUM INTO @0", Path.Combine(folder, HubDatabase.FileName)));
        return folder;
    }

    public void ReplaceHub(string? backup = null)
    {
        Hub?.Database.Dispose();
        var database = HubDatabase.Open(null, backup ?? Folder[$"hub{++_hubs}"]);
        Hub = new HubNode(new HubOptions { Clock = Clock }, database, _system.ActorOf(StayWriter.Props(database)), isSharded: false);
    }

    /// <summary>A station with one bay, B1. Its journal is in memory unless it is to be on disk.</summary>
    public async Task<LinkedStation> AddAsync(string name, string chip = "bq26220", Cell? cell = null, bool onDisk = false, Action<GaugeActorsOptions>? configure = null)
    {
        var rig = new SimulatedRig(Clock, seed: _stations.Count);
        var station = new LinkedStation(this, name, rig, rig.AddBay("B1", rig.AddBusFor(chip, "line"), chip, cell), onDisk ? Folder[name] : null, configure);
        _stations.Add(station);
        await station.StartAsync();
        return station;
    }

    /// <summary>Lets time pass. Each station settles only its own actors, so they take short turns.</summary>
    public void Run(TimeSpan time)
    {
        var running = _stations.FindAll(station => station.IsRunning);
        for (var (left, turn) = (time, running.Count > 1 ? Seconds(1) : time); left > TimeSpan.Zero; left -= turn)
        {
            running[0].Station.Run(left < turn ? left : turn);
            running.ForEach(station => station.Station.Run(TimeSpan.Zero));
        }
    }

    public List<StayReport> Stays(string packId) => PackLedger.Counted(Hub.Database.Read(session => StayStore.StaysOf(session, packId)));

    public PackLedger Ledger(string packId) => PackLedger.Of(Stays(packId));

    public List<Hold> Holds(string packId) => Hub.Database.Read(session => HoldStore.Of(session, packId));

    public void AssertTotals(string packId, double chargedAh, double dischargedAh)
    {
        Assert.True(chargedAh + dischargedAh > 0.01);
        Assert.Equal(chargedAh, Ledger(packId).ChargedAh, 1e-6);
        Assert.Equal(dischargedAh, Ledger(packId).DischargedAh, 1e-6);
    }

    public async Task<UploadAnswer> SendAsync(Upload upload, CancellationToken cancel)
    {
        upload = UplinkWire.Decode<Upload>(UplinkWire.Encode(upload));
        return UploadRules.Check(upload) is { } fault
            ? throw new HubRefusedException(HttpStatusCode.BadRequest, fault)
            : UplinkWire.Decode<UploadAnswer>(UplinkWire.Encode(await Hub.UploadAsync(upload, cancel)));
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var station in _stations.Where(station => station.IsRunning))
            await station.Station.DisposeAsync();
        await _system.Terminate();
        Hub.Database.Dispose();
        Folder.Dispose();
    }
}

internal sealed class LinkedStation(VirtualFleet fleet, string name, SimulatedRig rig, SimulatedBay bay, string? folder, Action<GaugeActorsOptions>? configure)
{
    public SimulatedBay Bay => bay;

    public VirtualStation Station { get; private set; } = null!;

    public UplinkSync Sync { get; private set; } = null!;

    public bool IsRunning { get; private set; }

    public PackStatus Pack => Station.Packs.Single();

    public List<Upload> Uploads { get; } = [];

    /// <summary>Sees each upload first, and may throw in the network's or the hub's place.</summary>
    public Action<Upload>? OnUpload { get; set; }

    public async Task StartAsync()
    {
        Station = await VirtualStation.StartAsync(rig, Configure, folder);
        var access = new StationAccess((request, _) => Task.FromResult(Station.AskAll([request])[0]), () => folder is null ? rig.Store.PackIds : StationAccess.PacksIn(folder));
        (Sync, IsRunning) = (await UplinkSync.OpenAsync(name, access, SendAsync), true);
    }

    public Task CrashAsync()
    {
        IsRunning = false;
        return Station.CrashAsync();
    }

    public Task SyncAsync() => Sync.SyncNowAsync();

    // The journal in memory forgets its events at each snapshot.
    private void Configure(GaugeActorsOptions options)
    {
        (options.Journal.SnapshotEvery, options.Journal.AfterOpening) = (folder is null ? 100_000 : 50, () => "PRAGMA synchronous=OFF");
        configure?.Invoke(options);
    }

    private Task<UploadAnswer> SendAsync(Upload upload, CancellationToken cancel)
    {
        OnUpload?.Invoke(upload);
        Uploads.Add(upload);
        return fleet.SendAsync(upload, cancel);
    }
}
