using System.Security.Cryptography;
using Akka.Actor;
using GaugeActors.Hub.Storage;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Writing;

/// <summary>One node of a hub: what stations' uploads and operators' orders do. Any node serves any station, as all that lasts is in the database.</summary>
/// <remarks>Each method throws <see cref="IOException"/> if the database or a writer can't be reached, and may then be called again.</remarks>
/// <param name="options">The settings.</param>
/// <param name="database">The database.</param>
/// <param name="writers">A <see cref="StayWriter"/>, or the shard region of one for each partition.</param>
/// <param name="isSharded">It is that region.</param>
internal sealed class HubNode(HubOptions options, HubDatabase database, IActorRef writers, bool isSharded)
{
    private static readonly TimeSpan StoreWithin = TimeSpan.FromSeconds(20);

    private readonly Lock _guard = new();
    private TaskCompletionSource _holdsChanged = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _holdChanges;
    private long _staysStored;
    private string? _databaseFault;

    public HubOptions Options => options;

    public HubDatabase Database => database;

    public StationPresence Presence { get; } = new(options.Clock);

    /// <summary>Says why the node is not a member of its cluster; null if it is one, or needs none.</summary>
    public Func<string?> ClusterFault { get; init; } = () => null;

    /// <summary>Names the other nodes that do not answer.</summary>
    public Func<IReadOnlyList<string>> ClusterWarnings { get; init; } = () => [];

    /// <summary>Why the node can't work: it is out of its cluster, or the database failed at the last <see cref="Refresh"/>. Null if it can.</summary>
    public string? Fault => ClusterFault() ?? _databaseFault;

    /// <summary>A station that is offline is no fault of the hub's, and must not take a node out of a load balancer.</summary>
    public StationHealth Health => new(Fault is { } fault ? [fault] : [], ClusterWarnings());

    /// <summary>The reports of stays that this node has taken since it started.</summary>
    public long StaysStored => Interlocked.Read(ref _staysStored);

    public long NowMs => options.Clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Stores an upload that has passed <see cref="UploadRules"/>, from a station that has proven its name.</summary>
    public async Task<UploadAnswer> UploadAsync(Upload upload, CancellationToken cancel = default)
    {
        var station = upload.Station;

        // A database that lacks what it once took was restored from a backup. Storing this upload could hide that, if the answer were lost.
        if (upload.HubId == database.Id && upload.Newest is { } newest && !database.Read(session => StayStore.Has(session, station, newest)))
            return new UploadAnswer { HubId = database.Id, HubTimeMs = NowMs, HasLostStays = true };

        if (upload.Holds.Length > 0)
            PutHolds(upload.Holds.Select(hold => hold with { Station = station, ReleasedAtStation = hold.IsReleased ? station : null }));

        if (upload.Stays.Length > 0)
            await StoreAsync(upload.Stays.Select(stay => stay with { Station = station }), cancel).ConfigureAwait(false);

        Interlocked.Add(ref _staysStored, upload.Stays.Length);
        Presence.OnUpload(station, upload.Status);
        return database.Read(session =>
        {
            // A station that is ahead has heard from another database, or from this one before it was restored.
            var after = upload.HubId == database.Id && upload.HoldsAfter <= HoldStore.Changes(session) ? upload.HoldsAfter : 0;
            var holds = HoldStore.After(session, after, UplinkWire.MostHolds);
            var (learning, bytes) = (LearningStore.For(session, station, upload.Arrived.Distinct()), 0);
            return new UploadAnswer
            {
                HubId = database.Id,
                Holds = [.. holds.Select(each => each.Hold)],
                HoldsUpTo = holds.Count > 0 ? holds[^1].Change : after,
                HasMoreHolds = holds.Count == UplinkWire.MostHolds,
                Learning = [.. learning.TakeWhile(each => (bytes += each.State.Length) <= UplinkWire.MostBodyBytes / 2)],
                HubTimeMs = NowMs,
            };
        });
    }

    /// <summary>Returns whether a hold has changed after that number, as soon as one has or the time is up.</summary>
    public async Task<bool> WaitForHoldsAsync(long after, TimeSpan length, CancellationToken cancel)
    {
        Task changed;
        lock (_guard)
            changed = _holdChanges > after ? Task.CompletedTask : _holdsChanged.Task;
        try
        {
            await changed.WaitAsync(length, options.Clock, cancel).ConfigureAwait(false);
            return true;
        }
        catch (TimeoutException)
        {
            return false;
        }
    }

    /// <summary>Holds a pack in every station, whether or not any has seen it.</summary>
    public void Quarantine(string packId, string reason, string? by) => PutHolds(
        [new Hold { PackId = packId, Id = BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong))) | 1, Reason = reason, By = by, AtMs = NowMs }],
        (by, $"Quarantined pack \"{packId}\": {reason}"));

    /// <summary>Releases the holds that the hub knows of now. One that a station has yet to send still stands.</summary>
    public void Release(string packId, string? by) => PutHolds(
        [.. database.Read(session => HoldStore.Of(session, packId)).Where(hold => !hold.IsReleased).Select(hold => hold with { IsReleased = true, ReleasedBy = by, ReleasedAtMs = NowMs })],
        (by, $"Released pack \"{packId}\"."));

    /// <summary>Stores what was heard of stations, and learns of holds that other nodes took. It is called each second.</summary>
    public void Refresh()
    {
        try
        {
            Presence.Store(database);
            OnHoldChanges(database.Read(HoldStore.Changes));
            _databaseFault = null;
        }
        catch (IOException error)
        {
            _databaseFault = $"The database fails: {error.Message}";
        }
    }

    private async Task StoreAsync(IEnumerable<StayReport> stays, CancellationToken cancel)
    {
        if (ClusterFault() is { } outside)
            throw new IOException(outside);

        try
        {
            var answers = await Task.WhenAll(stays.GroupBy(stay => isSharded ? StayStore.PartitionOf(stay.PackId) : 0)
                .Select(part => writers.Ask<StoreAnswer>(new StoreStays { Partition = part.Key, Stays = [.. part] }, StoreWithin, cancel))).ConfigureAwait(false);
            if (Array.Find(answers, answer => answer.Fault is not null) is { } failed)
                throw new IOException(failed.Fault);
        }
        catch (AskTimeoutException error)
        {
            throw new IOException("The stays were not stored in time.", error);
        }
    }

    private void PutHolds(IEnumerable<Hold> holds, (string? By, string Text)? order = null) => OnHoldChanges(database.Write(session =>
    {
        HoldStore.Put(session, holds);
        if (order is var (by, text))
            OrderStore.Put(session, NowMs, by, text);
        return HoldStore.Changes(session);
    }));

    private void OnHoldChanges(long changes)
    {
        lock (_guard)
        {
            if (changes <= _holdChanges)
                return;
            _holdsChanged.SetResult();
            (_holdChanges, _holdsChanged) = (changes, new(TaskCreationOptions.RunContinuationsAsynchronously));
        }
    }
}
