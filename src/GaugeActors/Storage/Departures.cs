using System.Runtime.Serialization;
using Akka.Actor;
using GaugeActors.Packs;
using GaugeActors.Stations;
using GaugeActors.Time;

namespace GaugeActors.Storage;

/// <summary>A pack has left; or, with no time, its history has since been pruned.</summary>
[DataContract]
internal sealed record Departure : IStored
{
    [DataMember(Order = 1)]
    public string PackId { get; init; } = "";

    [DataMember(Order = 2)]
    public long? UtcTicks { get; init; }
}

[DataContract]
internal sealed record DepartureList : IStored
{
    [DataMember(Order = 1)]
    public Departure[] Departures { get; init; } = [];
}

/// <summary>A pack in a bay prunes its own history as it writes. This remembers those that left, and wakes each when its time is up.</summary>
internal sealed class Departures : Book<Departure, DepartureList>
{
    // So many at a time, this often, is far more than a station sees leave, and too few to slow it.
    private const int MostAtOnce = 50;
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(10);

    private readonly ActorTimers _timers;
    private readonly Dictionary<string, Departure> _away = [];

    public Departures(StationContext station)
        : base(station, "departures", list => list.Departures)
    {
        _timers = new ActorTimers(station.Clock, Self);
        _timers.Start(new Sweep(), Interval);
        Command<Departure>(departure => Store(departure));
        Command<Sweep>(sweep =>
        {
            var cutoff = station.Clock.GetUtcNow().UtcTicks - station.Options.Journal.Retention.Ticks;
            foreach (var gone in _away.Values.Where(gone => gone.UtcTicks <= cutoff).Take(MostAtOnce).ToList())
            {
                Context.Parent.Tell(new Prune(gone.PackId));
                Store(gone with { UtcTicks = null });
            }

            _timers.Start(sweep, Interval);
        });
    }

    public static Props Props(StationContext station) => Akka.Actor.Props.Create(() => new Departures(station)).WithDispatcher(StationContext.Dispatcher);

    protected override void Apply(Departure row)
    {
        if (row.UtcTicks is null)
            _away.Remove(row.PackId);
        else
            _away[row.PackId] = row;
    }

    protected override DepartureList Snapshot() => new() { Departures = [.. _away.Values] };

    protected override void PostStop()
    {
        _timers.Dispose();
        base.PostStop();
    }

    private sealed record Sweep;
}
