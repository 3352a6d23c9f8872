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
