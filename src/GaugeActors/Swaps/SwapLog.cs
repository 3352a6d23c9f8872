using Akka.Actor;
using Akka.Persistence;
using GaugeActors.Actors;
using GaugeActors.Events;
using GaugeActors.Storage;

namespace GaugeActors.Swaps;

/// <summary>Keeps every swap that has ended, for good. Each is one event, whose sequence number is the swap's own.</summary>
internal sealed class SwapLog : ReceivePersistentActor
{
    private readonly JournalHealth _health;
    private bool _waiting;

    public SwapLog(StationJournal journal, string? station)
    {
        (_health, PersistenceId, JournalPluginId, SnapshotPluginId) = (journal.Health, IdOf(station), journal.Plugin, journal.SnapshotPlugin);
        _health.SetWaiting(ref _waiting, true);
        Recover<RecoveryCompleted>(_ => _health.SetWaiting(ref _waiting, false));
        Command<Swap>(swap =>
        {
            if (swap.Number <= LastSequenceNr)
                return;

            // A gap can only come of damage to the swap actor's own entries. It is filled, so that the numbers stay in step.
            _health.SetWaiting(ref _waiting, true);
            var missing = Enumerable.Range(0, (int)(swap.Number - LastSequenceNr - 1)).Select(_ => new Swap());
            PersistAll([.. missing, swap], _ => _health.SetWaiting(ref _waiting, false));
        });
    }

    public override string PersistenceId { get; }

    /// <summary>Only the last sequence number is needed.</summary>
    public override Recovery Recovery => Recovery.None;

    public static string IdOf(string? station) => station is null ? "swap-log" : $"swap-log@{station}";

    public static Props Props(StationJournal journal, string? station) =>
        Akka.Actor.Props.Create(() => new SwapLog(journal, station)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => _health.Fail(cause, Log);

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => _health.Fail(reason, Log);

    protected override void PostStop()
    {
        _health.SetWaiting(ref _waiting, false);
        base.PostStop();
    }
}

/// <summary>Completes one page of swaps from the <see cref="SwapLog"/>'s events.</summary>
internal sealed class SwapLogReader : ReceiveActor
{
    private readonly JournalHealth _health;
    private bool _waiting;

    /// <param name="setup">The journal.</param>
    /// <param name="asker">Gets the page.</param>
    /// <param name="newer">The part of it that is at hand.</param>
    /// <param name="from">The page's lowest number.</param>
    /// <param name="to">The highest that is not at hand.</param>
    public SwapLogReader(SwapSetup setup, IActorRef asker, SwapStatus[] newer, long from, long to)
    {
        var older = new List<SwapStatus>();
        Receive<ReplayedMessage>(replayed =>
        {
            if (replayed.Persistent.Payload is Swap { Number: > 0 } swap)
                older.Insert(0, SwapStatus.Of(swap, setup.Options));
        });
        Receive<RecoverySuccess>(_ => Finish(new SwapPage([.. newer, .. older], from > 1 ? from : null)));
        Receive<ReplayMessagesFailure>(failed => Finish(new Status.Failure(new IOException($"The journal can't be read: {failed.Cause.Message}"))));

        (_health = setup.Journal.Health).SetWaiting(ref _waiting, true);
        Persistence.Instance.Apply(Context.System).JournalFor(setup.Journal.Plugin).Tell(new ReplayMessages(from, to, long.MaxValue, SwapLog.IdOf(setup.Station), Self));

        void Finish(object answer)
        {
            asker.Tell(answer);
            Context.Stop(Self);
        }
    }

    protected override void PostStop() => _health.SetWaiting(ref _waiting, false);
}
