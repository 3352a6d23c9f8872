using GaugeActors.Packs;
using GaugeActors.Simulation;
using GaugeActors.Uplink.Protocol;
using GaugeActors.Uplink.Reading;
using GaugeActors.Uplink.Syncing;

namespace GaugeActors.Benchmarks.Chaos.Fleet;

/// <summary>One station of a fleet: its hardware, its host and its uplink.</summary>
internal sealed class Site
{
    private UplinkSync? _uplink;

    public Site(string name, VirtualClock clock, int seed, string counterChip, string polledChip)
    {
        (Name, Rig, Clock) = (name, new SimulatedRig(clock, seed), new WrongClock(clock));
        var (counters, polled) = (Rig.AddBusFor(counterChip, "A"), Rig.AddBusFor(polledChip, "B"));
        Rig.AddBay("A1", counters, counterChip);
        Rig.AddBay("A2", counters, counterChip);
        Rig.AddBay("B1", polled, polledChip);
        Rig.Store.KeepsEvents = true;
    }

    public string Name { get; }

    public SimulatedRig Rig { get; }

    public WrongClock Clock { get; }

    public VirtualStation Station { get; private set; } = null!;

    public bool IsUp { get; private set; } = true;

    public bool IsCutOff { get; set; }

    /// <summary>The share of its uploads that meet a fault.</summary>
    public double FaultShare { get; set; }

    /// <summary>The last step at which the hub was known to have all that is in its journal.</summary>
    public int SyncedAt { get; set; }

    public Backup Backup { get; set; } = null!;

    public async Task StartAsync() => Station = await VirtualStation.StartAsync(Rig, options =>
    {
        (options.Clock, options.Journal.SnapshotEvery) = (Clock, 50);
        (options.Timers.Update, options.Timers.VoltageCheck) = (TimeSpan.FromMinutes(2), TimeSpan.FromMinutes(2));
        (options.Timers.Presence, options.Timers.Maintenance) = (TimeSpan.FromMinutes(1), TimeSpan.FromMinutes(20));
    });

    public async Task<UplinkSync> UplinkAsync(Func<Site, Upload, Task<UploadAnswer>> send) => _uplink ??= await UplinkSync.OpenAsync(
        Name, new StationAccess((request, _) => Task.FromResult(Station.AskAll([request])[0]), () => Rig.Store.PackIds), (upload, _) => send(this, upload));

    public void Kill()
    {
        Station.Halt();
        Station.Settle();
        (IsUp, _uplink) = (false, null);
    }

    public void Boot()
    {
        Station.Boot();
        Station.Settle();
        IsUp = true;
    }

    /// <summary>The reasons for which it holds a pack.</summary>
    public List<string> Holds(string packId) => [.. Station.Ask<PackRecord>(new GetPackRecord(packId)).State.Holds.Select(hold => hold.Reason)];

    /// <summary>What it shows as a pack's totals.</summary>
    public Totals Counted(string packId) => Station.Pack(packId) is { } pack ? new Totals(pack.ChargedAh, pack.DischargedAh) : default;
}

/// <summary>A copy of a station's journal.</summary>
/// <param name="Step">When it was made.</param>
/// <param name="Restore">Puts it back.</param>
/// <param name="Counted">The packs' totals in it.</param>
internal sealed record Backup(int Step, Action Restore, Dictionary<string, Totals> Counted);
