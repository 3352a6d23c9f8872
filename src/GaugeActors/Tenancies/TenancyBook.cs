using Akka;
using Akka.Actor;
using GaugeActors.Stations;
using GaugeActors.Storage;

namespace GaugeActors.Tenancies;

/// <summary>Remembers, across restarts, who is in each bay whose chip has no identity. It tells a bay each change to its stay.</summary>
internal sealed class TenancyBook : Book<Tenancy, TenancyList>
{
    private readonly Dictionary<string, Tenancy> _tenancies = [];
    private readonly string? _station;

    public TenancyBook(StationContext station)
        : base(station, "bays", list => list.Tenancies)
    {
        _station = station.Name;
        Command<Enter>(enter => Admit(enter.Bay));
        Command<Vacate>(vacate => End(vacate.Bay));
        Command<Begin>(begin => Change(
            Open(begin.Bay) is { First: null } open && open.Number == begin.Number ? open with { First = begin.Reading, FirstAt = begin.At } : null));
        Command<NamePack>(Name);
    }

    public static Props Props(StationContext station) => Akka.Actor.Props.Create(() => new TenancyBook(station)).WithDispatcher(StationContext.Dispatcher);

    protected override void Apply(Tenancy row) => _tenancies[row.Bay] = row with { Station = _station };

    protected override TenancyList Snapshot() => new() { Tenancies = [.. _tenancies.Values] };

    private Tenancy? Open(string bay) => _tenancies.GetValueOrDefault(bay) is { IsOver: false } open ? open : null;

    private void Admit(string bay)
    {
        if (Open(bay) is { } open)
            Context.Parent.Tell(open);
        else
            Change(new Tenancy { Station = _station, Bay = bay, Number = (_tenancies.GetValueOrDefault(bay)?.Number ?? 0) + 1 });
    }

    private void End(string bay)
    {
        if (Open(bay) is { } open)
            Change(open with { IsOver = true, First = null });
        else
            Context.Parent.Tell(new Tenancy { Bay = bay, IsOver = true });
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

        Store(tenancy, () =>
        {
            Context.Parent.Tell(tenancy);
            then?.Invoke();
        });
    }
}
