using Akka;
using Akka.Actor;
using Akka.Persistence;
using GaugeActors.Stations;

namespace GaugeActors.Tenancies;

/// <summary>Remembers, across restarts, who is in each bay whose chip has no identity. It tells a bay each change to its stay.</summary>
internal sealed class TenancyBook : ReceivePersistentActor
{
    private readonly StationContext _station;
    private readonly Dictionary<string, Tenancy> _tenancies = [];
    private bool _waiting;

    public TenancyBook(StationContext station)
    {
        (_station, JournalPluginId, SnapshotPluginId) = (station, station.JournalPlugin, station.SnapshotPlugin);
        station.Journal.Set(ref _waiting, true);
        Recover<SnapshotOffer>(offer => Array.ForEach(((TenancyList)offer.Snapshot).Tenancies, Apply));
        Recover<Tenancy>(Apply);
        Recover<RecoveryCompleted>(_ => station.Journal.Set(ref _waiting, false));

        Command<Enter>(enter => Admit(enter.Bay, enter.Ended));
        Command<Vacate>(vacate => Change(Open(vacate.Bay) is { } open ? open with { IsOver = true, First = null } : null));
        Command<Begin>(begin => Change(
            Open(begin.Bay) is { First: null } open && open.Number == begin.Number ? open with { First = begin.Reading, FirstAt = begin.At } : null));
        Command<NamePack>(Name);
        Command<SaveSnapshotSuccess>(saved =>
        {
            DeleteSnapshots(new SnapshotSelectionCriteria(saved.Metadata.SequenceNr - 1));
            DeleteMessages(saved.Metadata.SequenceNr - 1);
        });
        CommandAny(_ => { });
    }

    public override string PersistenceId => "bays";

    public static Props Props(StationContext station) => Akka.Actor.Props.Create(() => new TenancyBook(station)).WithDispatcher(StationContext.Dispatcher);

    protected override void PostStop()
    {
        _station.Journal.Set(ref _waiting, false);
        base.PostStop();
    }

    private void Apply(Tenancy tenancy) => _tenancies[tenancy.Bay] = tenancy;

    private Tenancy? Open(string bay) => _tenancies.GetValueOrDefault(bay) is { IsOver: false } open ? open : null;

    private void Admit(string bay, int ended)
    {
        if (Open(bay) is { } open && open.Number != ended)
            Context.Parent.Tell(open);
        else
            Change(new Tenancy { Bay = bay, Number = (_tenancies.GetValueOrDefault(bay)?.Number ?? 0) + 1 });
    }

    private void Name(NamePack request)
    {
        var asker = Sender;
        if (Open(request.Bay) is not { First: not null } open)
            asker.Tell(Refusal.Conflict($"Bay {request.Bay} holds no pack that takes its id from the operator."));
        else
            Change(open with { Name = request.PackId }, () => asker.Tell(Done.Instance));
    }

    private void Change(Tenancy? tenancy, Action? then = null)
    {
        if (tenancy is null)
            return;

        _station.Journal.Set(ref _waiting, true);
        Persist(tenancy, _ =>
        {
            _station.Journal.Set(ref _waiting, false);
            Apply(tenancy);
            if (LastSequenceNr % _station.Options.Journal.SnapshotEvery == 0)
                SaveSnapshot(new TenancyList { Tenancies = [.. _tenancies.Values] });
            Context.Parent.Tell(tenancy);
            then?.Invoke();
        });
    }
}
