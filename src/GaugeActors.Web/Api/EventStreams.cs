using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Text.Json;
using GaugeActors.Web.Json;
using Microsoft.AspNetCore.Http;

namespace GaugeActors.Web.Api;

/// <summary>Serves <c>/api/events</c>. Its timers use real time, as its clients do, even if the station's clock is simulated.</summary>
internal sealed class EventStreams(Task<StationLink> link, int mostSubscribers, CancellationToken stopping)
{
    // Besides one status for each bay and its pack, a backlog has room for this many removed packs and swaps.
    private const int DeparturesKept = 1000;

    // Short enough to look immediate, and long enough that a fast simulation can't flood a browser.
    private static readonly TimeSpan BatchInterval = TimeSpan.FromMilliseconds(100);

    // Well within the 5 s that readers are promised.
    private static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(2);

    private int _subscribers;

    public async Task<IResult> ServeAsync(ApiCall call)
    {
        var (station, http) = (await link, call.Http);
        if (Interlocked.Increment(ref _subscribers) > mostSubscribers)
        {
            Interlocked.Decrement(ref _subscribers);
            return Problem.Of(StatusCodes.Status503ServiceUnavailable, $"{mostSubscribers} event streams are open, which is the limit (gauge-actors.http.max-subscribers).");
        }

        // Only an abort ends a write to a reader that has stopped reading.
        http.Response.RegisterForDispose(stopping.Register(http.Abort));
        http.Response.OnCompleted(() => Task.FromResult(Interlocked.Decrement(ref _subscribers)));
        return TypedResults.ServerSentEvents(FollowAsync(station, call.Cancel));
    }

    private static async IAsyncEnumerable<SseItem<string>> FollowAsync(StationLink station, [EnumeratorCancellation] CancellationToken cancel)
    {
        var backlog = new Backlog((2 * station.Options.Bays.Count) + DeparturesKept);
        using var ended = new CancellationTokenSource();
        using var batches = new PeriodicTimer(BatchInterval);
        using var leaving = cancel.Register(batches.Dispose);
        station.Listen<BayStatus>(bay => backlog.Post("bay", bay.Name, bay), ended.Token);
        station.Listen<PackUpdate>(update => backlog.Post("pack", update.Pack.Id, update.Pack), ended.Token);
        station.Listen<SwapStatus>(swap => backlog.Post("swap", swap.Id, swap), ended.Token);
        try
        {
            long? pinged = null;
            while (await batches.WaitForNextTickAsync(CancellationToken.None) && backlog.Take() is { } changes)
            {
                foreach (var (kind, status) in changes)
                    yield return Event(kind, status);
                if (pinged is null || TimeProvider.System.GetElapsedTime(pinged.Value) >= PingInterval)
                {
                    pinged = TimeProvider.System.GetTimestamp();
                    yield return Event("ping", new Ping(station.Options.Clock.GetUtcNow()));
                }
            }
        }
        finally
        {
            await ended.CancelAsync();
        }
    }

    private static SseItem<string> Event(string kind, object data) => new(JsonSerializer.Serialize(data, ApiJson.Answers), kind);
}
