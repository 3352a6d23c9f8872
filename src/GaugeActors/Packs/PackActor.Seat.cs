using Akka.Actor;
using GaugeActors.Bays;

namespace GaugeActors.Packs;

// A pack's coming and going.
internal sealed partial class PackActor
{
    private void Arrive(PackPresent present)
    {
        var known = _seat?.Bay.Place == present.Place;
        if (!known && !Admit(present))
            return;

        var left = _seat?.Bay;
        (_seat, _asked) = ((present, new PackTasks(present)), null);
        if (present.Place.Station is not null)
            Context.Watch(present.Board);
        if (known)
        {
            Run(Due.Update);
            return;
        }

        _fresh = false;
        if (left is not null && left.Place.Station != present.Place.Station)
            left.Board.Tell(new PackUpdate(Status(), []));

        // A valid flag is taken down at once, so that a power cut can't leave a stale one.
        _due = present.Description.Memory?.Variables?.LearningDischargeAh is null ? default : Due.Maintenance;
        var sinceMaintenance = TimeSpan.FromSeconds(present.Description.SecondsSinceMaintenance);
        _timers.Start(Due.Maintenance, sinceMaintenance < Timers.Maintenance ? Timers.Maintenance - sinceMaintenance : TimeSpan.Zero);
        _timers.Start(Due.SelfDischarge, Timers.SelfDischarge);
        if (!Timers.UpdateOnRequest)
        {
            _timers.Start(Due.Update, Timers.Update);
            _timers.Start(Due.VoltageCheck, Timers.VoltageCheck);
        }

        Store(Tasks.Initialise(State, _station.Now), () =>
        {
            WatchReservation();
            if (present is { ChipStays: true, Stay: { Name: not null, First: { } first } stay } && (State.Last is null || State.Homecoming == Homecoming.Unseen))
                Store(Tasks.Update(State, first, stay.FirstAt, new() { ChargerIsOff = present.WantsStatus }).Event, () => Run(Due.Update | Due.SelfDischarge));
            else
                Run(Due.Update | Due.SelfDischarge);
        });
    }

    // A bay that is not admitted keeps asking.
    private bool Admit(PackPresent present)
    {
        var verdict = State.HasTwin && (State.IsOut || present.Place != State.Insertion?.Place) ? Verdict.Twins
            : _seat is null ? Verdict.Moved
            : _contest.Claim(_requests);
        if (verdict == Verdict.Moved)
        {
            _contest.Clear();
            return true;
        }

        if (verdict == Verdict.Twins && !State.HasTwin)
            Store(new TwinFound { At = _station.Now, Bay = present.Place.ToString() }, () => Publish(_fresh, []));
        else if (verdict == Verdict.Twins)
            present.BayActor.Tell(new Twin(_id));
        Run(verdict == Verdict.Undecided ? Due.Update : default);
        return false;
    }

    private void Leave(PackLeft left)
    {
        if (_seat is var (bay, _) && bay.Place != left.Place)
        {
            if (bay.Place.Station != left.Place.Station)
                Sender.Tell(new PackUpdate(Status(), []));
            Run(default);
            return;
        }

        // With no seat, this actor follows one that failed, and the station still shows what that one last said.
        var board = _seat?.Bay.Board ?? Sender;
        void Tell()
        {
            if (State.Insertion is not null)
                board.Tell(new PackUpdate(Status(), []));
            Run(default);
        }

        Unseat();
        if (State is { IsOut: false, Insertion: { } insertion } && insertion.Place == left.Place)
            StoreCreep(() => Store(new PackRemoved { At = _station.Now, Bay = left.Place.Bay }, Tell));
        else
            Tell();
    }

    // The pack may still be in its bay, as when a lone station is off, so nothing is stored.
    private void LoseStation(IActorRef board)
    {
        if (!board.Equals(_seat?.Bay.Board))
            return;
        Unseat();
        Run(default);
    }

    private void Unseat()
    {
        (_seat, _asked, _fresh) = (null, null, false);
        _timers.Dispose();
    }
}
