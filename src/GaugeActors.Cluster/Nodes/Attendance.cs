using Akka;
using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using GaugeActors.Actors;
using GaugeActors.Cluster.Database;
using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Cluster.Nodes;

/// <summary>Keeps the station's row in the roster alive, and from it joins the cluster, founds one, or leaves one that was replaced.</summary>
internal sealed class Attendance : ReceiveActor
{
    // After the database was away, living members need a beat or two to show that they are.
    private const int BeatsBeforeReplacing = 3;

    private readonly ILoggingAdapter _log = Context.GetLogger();
    private readonly ActorTimers _timers;
    private readonly Roster _roster;
    private readonly JournalHealth _journal;
    private readonly Akka.Cluster.Cluster? _cluster;
    private List<string> _contacts = [];
    private int _lonelyBeats;
    private bool _isListed;

    /// <param name="roster">The station's row.</param>
    /// <param name="journal">Is told whether the database answers.</param>
    /// <param name="cluster">Null if there is none, or the host program joins it.</param>
    public Attendance(Roster roster, JournalHealth journal, Akka.Cluster.Cluster? cluster)
    {
        (_roster, _journal, _cluster, _timers) = (roster, journal, cluster, new ActorTimers(TimeProvider.System, Self));
        Receive<Beat>(beat =>
        {
            _timers.Start(beat, Roster.Beat);
            OnDatabase(Attend);
        });
        Receive<Leave>(_ =>
        {
            OnDatabase(roster.Leave);
            Sender.Tell(Done.Instance);
            Context.Stop(Self);
        });
    }

    // It blocks on the database, so it has a thread to itself.
    public static Props Props(Roster roster, JournalHealth journal, Akka.Cluster.Cluster? cluster) =>
        Akka.Actor.Props.Create(() => new Attendance(roster, journal, cluster)).WithDispatcher(ActorDefaults.PortDispatcher);

    protected override void PreStart() => Self.Tell(new Beat());

    protected override void PostStop() => _timers.Dispose();

    private void OnDatabase(Action work)
    {
        try
        {
            work();
            _journal.Answered();
        }
        catch (IOException error)
        {
            _lonelyBeats = 0;
            _journal.Fail(error, _log);
        }
    }

    private void Attend()
    {
        var hasJoined = _cluster?.SelfMember.Status is MemberStatus.Up or MemberStatus.WeaklyUp;
        var standing = _roster.Report(hasJoined && !_isListed ? _cluster!.SelfAddress.ToString() : null);
        if (standing == Standing.Displaced || (standing == Standing.Outside && _isListed))
        {
            _log.Warning("The fleet went on without this station while it was silent.");
            _ = CoordinatedShutdown.Get(Context.System).Run(CoordinatedShutdown.ClusterDowningReason.Instance);
        }
        else if (hasJoined)
        {
            _isListed = true;
        }
        else if (_cluster is not null && !_isListed)
        {
            Seek(_cluster);
        }
    }

    private void Seek(Akka.Cluster.Cluster cluster)
    {
        var contacts = _roster.Contacts();
        _lonelyBeats = contacts.Count == 0 ? _lonelyBeats + 1 : 0;
        if (contacts.Count > 0 && !contacts.SequenceEqual(_contacts))
        {
            _contacts = contacts;
            cluster.JoinSeedNodes(contacts.Select(Address.Parse).Where(address => address != cluster.SelfAddress));
        }
        else if (contacts.Count == 0 && _roster.TryFound(cluster.SelfAddress.ToString(), overSilent: _lonelyBeats > BeatsBeforeReplacing))
        {
            _isListed = true;
            cluster.Join(cluster.SelfAddress);
        }
    }

    /// <summary>The station is stopping, so its name is free at once.</summary>
    public sealed record Leave;

    private sealed record Beat;
}
