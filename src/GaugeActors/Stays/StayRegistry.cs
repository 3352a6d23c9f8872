using Akka;
using Akka.Actor;
using GaugeActors.Actors;
using GaugeActors.Events;
using GaugeActors.Storage;

namespace GaugeActors.Stays;

/// <summary>Remembers, across restarts, which pack is in each bay whose chip has no identity. It tells a bay each change to its stay.</summary>
internal sealed class StayRegistry : PersistentTable<Stay, StayList>
{
    private readonly Dictionary<string, Stay> _stays = [];
    private readonly string? _station;

    public StayRegistry(StationJournal journal, string? station)
        : base(journal, station, "bays", list => list.Stays)
    {
        _station = station;
        Command<OpenStay>(open => OpenOrResume(open.Bay));
        Command<EndStay>(end => End(end.Bay));
        Command<FirstReading>(first => Change(
            Open(first.Bay) is { First: null } open && open.Number == first.Number ? open with { First = first.Reading, FirstAt = first.At } : null));
        Command<NamePack>(Name);
    }

    public static Props Props(StationJournal journal, string? station) =>
        Akka.Actor.Props.Create(() => new StayRegistry(journal, station)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override void Apply(Stay row) => _stays[row.Bay] = row with { Station = _station };

    protected override StayList Snapshot() => new() { Stays = [.. _stays.Values] };

    private Stay? Open(string bay) => _stays.GetValueOrDefault(bay) is { IsOver: false } open ? open : null;

    private void OpenOrResume(string bay)
    {
        if (Open(bay) is { } open)
            Context.Parent.Tell(open);
        else
            Change(new Stay { Station = _station, Bay = bay, Number = (_stays.GetValueOrDefault(bay)?.Number ?? 0) + 1 });
    }

    private void End(string bay)
    {
        if (Open(bay) is { } open)
            Change(open with { IsOver = true, First = null });
        else
            Context.Parent.Tell(new Stay { Bay = bay, IsOver = true });
    }

    private void Name(NamePack request)
    {
        var asker = Sender;
        if (Open(request.Bay) is not { First: not null } open)
            asker.Tell(Refusal.Conflict($"Bay {request.Bay} holds no pack that takes its id from the operator."));
        else
            Change(open with { Name = request.PackId, NamedBy = request.By, FormerName = open.Name == request.PackId ? open.FormerName : open.Name }, () => asker.Tell(Done.Instance));
    }

    private void Change(Stay? stay, Action? then = null)
    {
        if (stay is null)
            return;

        Store(stay, () =>
        {
            Context.Parent.Tell(stay);
            then?.Invoke();
        });
    }
}
