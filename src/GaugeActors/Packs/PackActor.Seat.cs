using Akka.Actor;
using GaugeActors.Bays;

namespace GaugeActors.Packs;

// A pack's coming and going.
internal sealed partial class PackActor
{
    private void Arrive(PackPresent present)
    {
        var known = _seat?.Bay.Bay == present.Bay;
        if (!known && !Admit(present))
            return;

        (_seat, _asked) = ((present, new PackTasks(present, _station.Options)), null);
        if (known)
        {
            Run(Due.Update);
            return;
        }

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
        var verdict = State.HasTwin && (State.IsOut || present.Bay != State.Insertion?.Bay) ? Verdict.Twins
            : _seat is null ? Verdict.Moved
            : _contest.Claim(_requests);
        if (verdict == Verdict.Moved)
        {
            _contest.Clear();
            return true;
        }

        if (verdict == Verdict.Twins && !State.HasTwin)
            Store(new TwinFound { At = _station.Now, Bay = present.Bay }, () => Publish(_fresh, []));
        else if (verdict == Verdict.Twins)
            present.BayActor.Tell(new Twin(_id));
        Run(verdict == Verdict.Undecided ? Due.Update : default);
        return false;
    }

    private void Leave(PackLeft left)
    {
        if (_seat is var (bay, _) && bay.Bay != left.Bay)
        {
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

        (_seat, _asked, _fresh) = (null, null, false);
        _timers.Dispose();
        if (State is { IsOut: false, Insertion: { } insertion } && insertion.Bay == left.Bay)
            StoreCreep(() => Store(new PackRemoved { At = _station.Now, Bay = left.Bay }, Tell));
        else
            Tell();
    }
}
