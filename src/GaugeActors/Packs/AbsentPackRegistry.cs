using Akka.Actor;
using GaugeActors.Actors;
using GaugeActors.Events;
using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>A pack in a bay prunes its own history as it writes. This remembers those that left, and wakes each when its time is up.</summary>
internal sealed class AbsentPackRegistry : PersistentTable<AbsentPack, AbsentPackList>
{
    // So many at a time, this often, is far more than a station sees leave, and too few to slow it.
    private const int MostAtOnce = 50;
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(10);

    private readonly ActorTimers _timers;
    private readonly Dictionary<string, AbsentPack> _away = [];

    public AbsentPackRegistry(StationJournal journal, string? station, TimeProvider clock)
        : base(journal, station, "departures", list => list.Packs)
    {
        _timers = new ActorTimers(clock, Self);
        _timers.Start(new Sweep(), Interval);
        Command<AbsentPack>(pack => Store(pack));
        Command<Sweep>(sweep =>
        {
            var cutoff = clock.GetUtcNow().UtcTicks - journal.KeepAllFor.Ticks;
            foreach (var gone in _away.Values.Where(gone => gone.UtcTicks <= cutoff).Take(MostAtOnce).ToList())
            {
                Context.Parent.Tell(new Prune(gone.PackId));
                Store(gone with { UtcTicks = null });
            }

            _timers.Start(sweep, Interval);
        });
    }

    public static Props Props(StationJournal journal, string? station, TimeProvider clock) =>
        Akka.Actor.Props.Create(() => new AbsentPackRegistry(journal, station, clock)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override void Apply(AbsentPack row)
    {
        if (row.UtcTicks is null)
            _away.Remove(row.PackId);
        else
            _away[row.PackId] = row;
    }

    protected override AbsentPackList Snapshot() => new() { Packs = [.. _away.Values] };

    protected override void PostStop()
    {
        _timers.Dispose();
        base.PostStop();
    }

    private sealed record Sweep;
}
