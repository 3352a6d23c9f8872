using System.Runtime.Serialization;
using Akka.Actor;
using GaugeActors.Hub.Storage;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Writing;

/// <summary>Answered with <see cref="StoreAnswer"/>.</summary>
[DataContract]
internal sealed record StoreStays
{
    /// <summary>The partition of all their packs, if the hub has several nodes.</summary>
    [DataMember(Order = 1)]
    public int Partition { get; init; }

    [DataMember(Order = 2)]
    public StayReport[] Stays { get; init; } = [];
}

[DataContract]
internal sealed record StoreAnswer
{
    /// <summary>Why the stays may not be stored; null once they are.</summary>
    [DataMember(Order = 1)]
    public string? Fault { get; init; }
}

/// <summary>The one writer of some packs. Stays that arrive during a transaction share the next one.</summary>
internal sealed class StayWriter : ReceiveActor
{
    // A transaction takes no more stays once it has this many, so that none keeps the others waiting long.
    private const int BatchStays = 5000, MostWaiting = 1000;

    private readonly HubDatabase _database;
    private readonly Queue<(StayReport[] Stays, IActorRef Asker)> _waiting = new();
    private bool _isWriting;

    public StayWriter(HubDatabase database)
    {
        _database = database;
        Receive<StoreStays>(_ => _waiting.Count >= MostWaiting, _ => Sender.Tell(new StoreAnswer { Fault = "Too many uploads are waiting to be stored." }));
        Receive<StoreStays>(request =>
        {
            _waiting.Enqueue((request.Stays, Sender));
            WriteNext();
        });
        Receive<Written>(_ =>
        {
            _isWriting = false;
            WriteNext();
        });
    }

    public static Props Props(HubDatabase database) => Akka.Actor.Props.Create(() => new StayWriter(database));

    // Its partition is moving to another node, or this one is stopping.
    protected override void PostStop()
    {
        foreach (var (_, asker) in _waiting)
            asker.Tell(new StoreAnswer { Fault = "The writer has stopped." });
    }

    private static void Write(HubDatabase database, List<(StayReport[] Stays, IActorRef Asker)> batch)
    {
        try
        {
            database.Write(session =>
            {
                StayStore.Put(session, [.. batch.SelectMany(each => each.Stays)]);
                return batch.Count;
            });
            batch.ForEach(each => each.Asker.Tell(new StoreAnswer()));
        }
        catch (Exception error) when (error is IOException || batch.Count == 1)
        {
            batch.ForEach(each => each.Asker.Tell(new StoreAnswer { Fault = error.Message }));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // One station's stays are at fault, and must not hold up the others'.
            batch.ForEach(each => Write(database, [each]));
        }
    }

    private void WriteNext()
    {
        if (_isWriting || _waiting.Count == 0)
            return;

        var (batch, database) = (new List<(StayReport[] Stays, IActorRef Asker)>(), _database);
        for (var stays = 0; stays < BatchStays && _waiting.TryDequeue(out var next); stays += next.Stays.Length)
            batch.Add(next);

        _isWriting = true;
        Task.Run(() => Write(database, batch)).PipeTo(Self, success: () => new Written(), failure: _ => new Written());
    }

    private sealed record Written;
}
