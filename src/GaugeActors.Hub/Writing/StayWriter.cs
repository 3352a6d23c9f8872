using Akka;
using Akka.Actor;
using GaugeActors.Hub.Storage;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Writing;

/// <summary>Answered with <see cref="Done"/> once they are stored, or with a <see cref="Status.Failure"/>.</summary>
/// <param name="Partition">The partition of all their packs, if the hub has several nodes.</param>
/// <param name="Stays">The stays.</param>
internal sealed record StoreStays(int Partition, StayReport[] Stays);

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
        Receive<StoreStays>(_ => _waiting.Count >= MostWaiting, _ => Sender.Tell(new Status.Failure(new IOException("Too many uploads are waiting to be stored."))));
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

    private static void Write(HubDatabase database, List<(StayReport[] Stays, IActorRef Asker)> batch)
    {
        try
        {
            database.Write(session =>
            {
                StayStore.Put(session, [.. batch.SelectMany(each => each.Stays)]);
                return Done.Instance;
            });
            batch.ForEach(each => each.Asker.Tell(Done.Instance));
        }
        catch (Exception error) when (error is IOException || batch.Count == 1)
        {
            batch.ForEach(each => each.Asker.Tell(new Status.Failure(error as IOException ?? new IOException(error.Message))));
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
