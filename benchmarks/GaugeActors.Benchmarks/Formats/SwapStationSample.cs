using System.Text.Json;
using Akka.Actor;
using GaugeActors.Gauging;
using GaugeActors.Ocpp;
using GaugeActors.Simulation;
using GaugeActors.Stations;
using GaugeActors.Uplink.Reading;
using GaugeActors.Uplink.Syncing;
using static System.TimeSpan;

namespace GaugeActors.Benchmarks.Formats;

/// <summary>A station that stores every kind of event and snapshot, and the hub that it reports to.</summary>
internal sealed class SwapStationSample(CellProfile worn, string work, string output)
{
    private const string Monitor = "bq26220";
    private const uint Traveller = 101, Ready = 102, Returned = 103, Twin = 104;

    private readonly SimulatedRig _rig = new(new VirtualClock());
    private readonly string _folder = Path.Combine(work, "station");
    private VirtualStation _station = null!;

    public async Task WriteAsync()
    {
        foreach (var (name, chip) in new[] { ("A", Monitor), ("B", "jk"), ("C", "ina228"), ("D", Monitor), ("E", Monitor) })
            _rig.AddBay(name, _rig.AddBusFor(chip, name), chip, name == "B" ? SimulatedRig.DefaultCell with { Series = 4, Profiles = [worn] } : null);

        var target = Directory.CreateDirectory(Path.Combine(output, "station")).FullName;
        await using (var hub = new HubSample(_rig.Clock, Path.Combine(work, "hub"), output))
        await using (_station = await VirtualStation.StartAsync(_rig, options => (options.Timers.Update, options.Journal.SnapshotEvery) = (FromMinutes(10), 3), _folder))
        {
            LetAHistoryBeThinned();
            var uplink = await UplinkSync.OpenAsync(
                HubSample.Station, new StationAccess((request, _) => Task.FromResult(_station.AskAll([request])[0]), () => StationAccess.PacksIn(_folder)), hub.TakeAsync);
            await uplink.SyncNowAsync();
            GaugeByModel();
            await uplink.SyncNowAsync();
            NameAndOrder();
            FindATwin();
            Swap();
            RaiseAnAlarm();
            hub.Node.Quarantine(IdOf(Ready), "Recalled", "Ana");
            await uplink.SyncNowAsync();
            QueueForABackOffice();

            await File.WriteAllTextAsync(Path.Combine(target, "packs.json"), FormatSamples.Json(StationAccess.PacksIn(_folder).Select(_station.Pack)));
            await hub.WriteAsync(credentialFolder: target, leftPack: IdOf(Ready));
        }

        JournalBackup.Write(_folder, target);
    }

    private SimulatedBay Bay(string name) => _rig.Bays.Single(bay => bay.Name == name);

    private SimulatedChip Pack(uint serial, double charge) => SimulatedChip.Create(Monitor, new ModelCell(_rig.Clock, charge: charge), serial, SimulatedRig.SenseMilliohms);

    private string IdOf(uint serial) => ((SimulatedMonitor)Pack(serial, 0.5)).Id!;

    private ModelCell Insert(string bay, uint serial, double charge)
    {
        var pack = Pack(serial, charge);
        Bay(bay).Insert(pack);
        _station.Run(FromSeconds(20));
        return (ModelCell)pack.Cell;
    }

    private void Pull(string bay)
    {
        Bay(bay).Pull();
        _station.Run(FromSeconds(20));
    }

    private void Draw(ModelCell cell, double amps, int minutes)
    {
        cell.Draw(amps);
        _station.Run(FromMinutes(minutes));
        cell.Rest();
        _station.Run(FromMinutes(10));
    }

    private void LetAHistoryBeThinned()
    {
        Draw(Insert("A", Traveller, 0.9), 0.5, minutes: 120);
        Pull("A");
        _station.Halt();
        _station.Run(FromDays(8));
        _station.Boot();
        _station.Run(FromMinutes(11));
    }

    private void GaugeByModel()
    {
        var cell = new ModelCell(_rig.Clock, charge: 0.2, series: 4);
        cell.Fade(0.85, 1.2);
        Bay("B").Insert(cell);
        _station.Run(FromSeconds(20));
        _station.Ask<Akka.Done>(new NamePack("B", "worn"));
        _station.Run(FromMinutes(10));
        cell.StartCharge(1);
        _station.Run(FromMinutes(60));
        cell.Rest();
        _station.Run(FromMinutes(10));
    }

    private void NameAndOrder()
    {
        var cell = new ModelCell(_rig.Clock, charge: 0.6);
        Bay("C").Insert(cell);
        _station.Run(FromSeconds(20));
        _station.Ask<Akka.Done>(new NamePack("C", "named") { By = "Ana" });
        Draw(cell, 0.6, minutes: 30);
        _station.Ask<PackAnswer>(new SetCharge("named", 50));
        _station.Ask<PackAnswer>(new ImportPack(_station.Ask<PackExport>(new ExportPack("named"))));
        _station.Ask<PackAnswer>(new QuarantinePack("named", "Dented") { By = "Ana" });
        _station.Ask<PackAnswer>(new ReleasePack("named") { By = "Ben" });
    }

    private void FindATwin()
    {
        Insert("A", Twin, 0.5);
        Insert("D", Twin, 0.7);
        Pull("D");
        Pull("A");
    }

    private void Swap()
    {
        Insert("A", Ready, 0.99);
        _station.Ask<PackAnswer>(new CancelReservation(IdOf(Ready), _station.Ask<Reservation>(new ReservePack(1) { Holder = "a customer" }).Token));
        _station.Ask<SwapStatus>(new RequestSwap("first") { Customer = "RIDER", CustomerType = "ISO14443" });
        _station.Run(FromSeconds(1));
        Insert(_station.Ask<SwapStatus>(new GetSwap("first")).OpenBays[0], Returned, 0.3);
        Pull("A");
    }

    private void RaiseAnAlarm()
    {
        ((ModelCell)Bay("B").Chip!.Cell).ForceCellVoltage(4.4, number: 2);
        _station.Run(FromMinutes(10));
    }

    // The OCPP actor has no link here, so its messages stay queued, as in an outage. It looks at the station in real time.
    private void QueueForABackOffice()
    {
        var station = _station.Ask<UplinkSetup>(new GetUplinkSetup());
        var setup = new OcppSetup(new GaugeOcppOptions(), station.Options, station.Packs.Journal, StationName: null, new BackOfficeHealth(), _ => null);
        var actor = _station.System.ActorOf(OcppActor.Props(setup, _station.Actor));
        actor.Tell(new IdToken("RIDER", "ISO14443").KnownUntil(new DateTimeOffset(2100, 1, 1, 0, 0, 0, Zero)));
        var answer = actor.Ask(new Incoming("ChangeAvailability", new Ocpp.Fields(JsonElement.Parse("""{"operationalStatus": "Inoperative", "evse": {"id": 5}}"""))));
        if (!SpinWait.SpinUntil(HasQueued, FromMinutes(1)))
            throw new TimeoutException("The OCPP actor queued nothing.");
        _station.System.Stop(actor);

        bool HasQueued()
        {
            _station.Run(Zero);
            return answer.IsCompleted && setup.Health.Queued > 0;
        }
    }
}
