using System.Collections.Immutable;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Persistence;
using Akka.Persistence.Journal;
using Akka.Persistence.Snapshot;
using Akka.Serialization;
using GaugeActors.Devices;
using GaugeActors.Events;
using GaugeActors.Storage;

namespace GaugeActors.Simulation.Storage;

/// <summary>How the journal in memory fails.</summary>
internal enum JournalFault
{
    None,

    /// <summary>A write fails, and stores nothing.</summary>
    BeforeWrite,

    /// <summary>A write is stored, and is then said to have failed.</summary>
    AfterWrite,

    /// <summary>Nothing can be written or read.</summary>
    Away,
}

/// <summary>
/// A journal and snapshot store in memory. Unlike Akka's own, it goes through the serialiser, outlives an actor
/// system, and forgets events once a snapshot covers them, so that a long run's memory stays flat.
/// </summary>
internal sealed class MemoryStore : Setup
{
    private readonly Dictionary<string, Stream> _streams = [];

    /// <summary>Events written so far.</summary>
    public long Written { get; private set; }

    /// <summary>The packs that have events.</summary>
    public IReadOnlyList<string> PackIds
    {
        get
        {
            lock (this)
                return [.. _streams.Where(each => each.Value.Highest > 0 && each.Key.StartsWith(StationJournal.PackPrefix, StringComparison.Ordinal)).Select(each => each.Key[StationJournal.PackPrefix.Length..])];
        }
    }

    /// <summary>Raised for each reading that is stored, with its pack's id, its wall time and its counters.</summary>
    public event Action<string, DateTimeOffset, Counters?>? ReadingStored;

    /// <summary>Raised for each event of a pack that is stored, with its id.</summary>
    public event Action<string, IPackEvent>? PackEventStored;

    /// <summary>Raised for each change to a stay that is stored.</summary>
    public event Action<Stay>? StayStored;

    /// <summary>Asked at each write and each recovery.</summary>
    public Func<JournalFault> Fault { get; set; } = () => JournalFault.None;

    /// <summary>No event is ever forgotten, as there is no thinned history here for an uplink to read.</summary>
    public bool KeepsEvents { get; set; }

    /// <summary>Makes a backup, and returns what restores it. The station must be halted for that.</summary>
    public Action Copy()
    {
        lock (this)
        {
            var copies = _streams.ToDictionary(each => each.Key, each => each.Value.Copy());
            return () =>
            {
                lock (this)
                {
                    _streams.Clear();
                    foreach (var (id, stream) in copies)
                        _streams[id] = stream.Copy();
                }
            };
        }
    }

    private static Task<T> Failure<T>() => Task.FromException<T>(new IOException("The simulated disk has failed."));

    private static MemoryStore Of(ActorSystem system) => system.Settings.Setup.Get<MemoryStore>().Value;

    private Stream this[string id] => _streams.TryGetValue(id, out var stream) ? stream : _streams[id] = new Stream();

    private void Announce(IPersistentRepresentation written)
    {
        string PackId() => written.PersistenceId[StationJournal.PackPrefix.Length..];
        if (written.Payload is PackGauged reading)
            ReadingStored?.Invoke(PackId(), reading.At.Utc, reading.Totals.Baseline);
        else if (written.Payload is PackUpdated update)
            ReadingStored?.Invoke(PackId(), update.At.Utc, update.Totals.Baseline);
        else if (written.Payload is Stay stay)
            StayStored?.Invoke(stay);
        if (written.Payload is IPackEvent happened)
            PackEventStored?.Invoke(PackId(), happened);
    }

    private sealed class Stream
    {
        public List<Entry> Events { get; private init; } = [];

        public Entry? Snapshot { get; set; }

        public long Highest { get; set; }

        public Stream Copy() => new() { Events = [.. Events], Snapshot = Snapshot, Highest = Highest };
    }

    private sealed record Entry(long SequenceNr, int SerializerId, string Manifest, byte[] Bytes)
    {
        public static Entry Write(ActorSystem system, long sequenceNr, object payload)
        {
            var serializer = system.Serialization.FindSerializerFor(payload);
            return new Entry(sequenceNr, serializer.Identifier, Serialization.ManifestFor(serializer, payload), serializer.ToBinary(payload));
        }

        public object Read(ActorSystem system) => system.Serialization.Deserialize(Bytes, SerializerId, Manifest);
    }

    public sealed class Journal : AsyncWriteJournal
    {
        private readonly ActorSystem _system = Context.System;
        private readonly MemoryStore _store = Of(Context.System);

        public override Task ReplayMessagesAsync(
            IActorContext context, string persistenceId, long fromSequenceNr, long toSequenceNr, long max, Action<IPersistentRepresentation> recoveryCallback)
        {
            lock (_store)
            {
                foreach (var entry in _store[persistenceId].Events.Where(e => e.SequenceNr >= fromSequenceNr && e.SequenceNr <= toSequenceNr))
                    recoveryCallback(new Persistent(entry.Read(_system), entry.SequenceNr, persistenceId));
            }

            return Task.CompletedTask;
        }

        public override Task<long> ReadHighestSequenceNrAsync(string persistenceId, long fromSequenceNr, CancellationToken cancellationToken)
        {
            lock (_store)
                return _store.Fault() == JournalFault.Away ? Failure<long>() : Task.FromResult(_store[persistenceId].Highest);
        }

        protected override Task<IImmutableList<Exception>> WriteMessagesAsync(
            IEnumerable<AtomicWrite> messages, CancellationToken cancellationToken)
        {
            var fault = _store.Fault();
            if (fault is JournalFault.BeforeWrite or JournalFault.Away)
                return Failure<IImmutableList<Exception>>();

            lock (_store)
            {
                foreach (var written in messages.SelectMany(write => (IEnumerable<IPersistentRepresentation>)write.Payload))
                {
                    var stream = _store[written.PersistenceId];
                    if (written.SequenceNr != stream.Highest + 1)
                        throw new InvalidOperationException($"{written.PersistenceId} has two writers at event {written.SequenceNr}.");
                    stream.Events.Add(Entry.Write(_system, ++stream.Highest, written.Payload));
                    _store.Written++;
                    _store.Announce(written);
                }
            }

            return fault == JournalFault.AfterWrite ? Failure<IImmutableList<Exception>>() : Task.FromResult<IImmutableList<Exception>>(null!);
        }

        protected override Task DeleteMessagesToAsync(string persistenceId, long toSequenceNr, CancellationToken cancellationToken)
        {
            lock (_store)
                _store[persistenceId].Events.RemoveAll(entry => entry.SequenceNr <= toSequenceNr && !_store.KeepsEvents);
            return Task.CompletedTask;
        }
    }

    /// <summary>Keeps each pack's newest snapshot only, so there are never older ones to delete.</summary>
    public sealed class Snapshots : SnapshotStore
    {
        private readonly ActorSystem _system = Context.System;
        private readonly MemoryStore _store = Of(Context.System);

        protected override Task<SelectedSnapshot> LoadAsync(string persistenceId, SnapshotSelectionCriteria criteria, CancellationToken cancellationToken)
        {
            lock (_store)
            {
                return Task.FromResult(_store[persistenceId].Snapshot is { } entry
                    ? new SelectedSnapshot(new SnapshotMetadata(persistenceId, entry.SequenceNr, DateTime.UnixEpoch), entry.Read(_system))
                    : null!);
            }
        }

        protected override Task SaveAsync(SnapshotMetadata metadata, object snapshot, CancellationToken cancellationToken)
        {
            lock (_store)
            {
                var stream = _store[metadata.PersistenceId];
                stream.Snapshot = Entry.Write(_system, metadata.SequenceNr, snapshot);
                if (!_store.KeepsEvents)
                    stream.Events.RemoveAll(entry => entry.SequenceNr <= metadata.SequenceNr);
            }

            return Task.CompletedTask;
        }

        protected override Task DeleteAsync(SnapshotMetadata metadata, CancellationToken cancellationToken) => Task.CompletedTask;

        protected override Task DeleteAsync(string persistenceId, SnapshotSelectionCriteria criteria, CancellationToken cancellationToken) =>
            Task.CompletedTask;
    }
}
