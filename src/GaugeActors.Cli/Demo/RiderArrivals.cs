using Akka.Actor;

namespace GaugeActors.Cli.Demo;

/// <summary>Requests a swap now and then, for a rider who comes unasked. Riders leave room for a viewer's own swaps.</summary>
internal sealed class RiderArrivals : IDisposable
{
    private const string IdPrefix = "simulated-rider-";

    // A rider comes only if this many packs would still be ready afterwards.
    private const int SparePacks = 2;

    // In real time. After a viewer has acted, the station is theirs for the third.
    private static readonly TimeSpan FirstAfter = TimeSpan.FromSeconds(18), LeastInterval = TimeSpan.FromSeconds(25), ViewersTurn = TimeSpan.FromSeconds(45);

    // In simulated time. The chargers keep up with this, so in a slow demo the riders come less often.
    private static readonly TimeSpan ChargingInterval = TimeSpan.FromMinutes(25);

    private readonly Lock _lock = new();
    private readonly HashSet<string> _ready = [];
    private readonly DemoCustomer _customer;
    private readonly Func<int, string?> _nextRider;
    private readonly TimeSpan _interval;
    private readonly ITimer _timer;
    private IActorRef _station = ActorRefs.Nobody;
    private (string Id, TaskCompletionSource Ended)? _running;
    private string? _unsettledRider;
    private int _arrivals;

    /// <param name="time">The demo's clocks.</param>
    /// <param name="customer">Moves the packs. While a viewer has them switched off, no rider comes.</param>
    /// <param name="nextRider">The token of a rider who has this many spent packs that fit the bays that would open; null if there is none.</param>
    public RiderArrivals(DemoTime time, DemoCustomer customer, Func<int, string?> nextRider)
    {
        (_customer, _nextRider) = (customer, nextRider);
        _interval = TimeSpan.FromTicks(Math.Max(LeastInterval.Ticks, (ChargingInterval / time.Speed).Ticks));
        _timer = time.Real.CreateTimer(_ => Arrive(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    public static bool IsRiders(SwapStatus swap) => swap.Id.StartsWith(IdPrefix, StringComparison.Ordinal);

    public void Start(IActorRef station)
    {
        _station = station;
        station.Tell(new Listen<PackUpdate>(update => See(update.Pack), On: true));
        _timer.Change(FirstAfter, _interval);
    }

    public void See(SwapStatus swap)
    {
        if (!IsRiders(swap))
            return;
        lock (_lock)
        {
            if (swap.EndedAt is null)
            {
                // It is new here if it was running when the station last stopped.
                _running ??= (swap.Id, new(TaskCreationOptions.RunContinuationsAsynchronously));
                return;
            }

            _unsettledRider = swap.Owed == 0 ? null : swap.Customer;
            End(swap.Id);
        }
    }

    /// <summary>Keeps riders away for a while.</summary>
    public void Postpone() => _timer.Change(ViewersTurn, _interval);

    /// <summary>Hurries the rider who is at the station, if there is one. The task ends when they have gone.</summary>
    public Task FinishSwap()
    {
        lock (_lock)
        {
            if (_running is not var (id, ended))
                return Task.CompletedTask;
            _customer.Hurry(id);
            return ended.Task;
        }
    }

    public void Dispose() => _timer.Dispose();

    private void See(PackStatus pack)
    {
        lock (_lock)
            _ = pack.IsReady ? _ready.Add(pack.Id) : _ready.Remove(pack.Id);
    }

    private void Arrive()
    {
        lock (_lock)
        {
            if (!_customer.Behaviour.Acts || _customer.IsSwapping || _running is not null || NextRequest() is not { } request)
                return;
            (_running, _unsettledRider) = ((request.Id, new(TaskCreationOptions.RunContinuationsAsynchronously)), null);
            _station.Ask<object>(request, LeastInterval).ContinueWith(
                answer =>
                {
                    if (answer is not { IsCompletedSuccessfully: true, Result: SwapStatus })
                        End(request.Id);
                },
                TaskScheduler.Default);
        }
    }

    // Every other scooter has two packs, if the station can serve it.
    private RequestSwap? NextRequest()
    {
        for (var packs = Math.Min(1 + _arrivals++ % 2, _ready.Count - SparePacks); packs > 0; packs--)
        {
            if ((_unsettledRider ?? _nextRider(packs)) is { } rider)
                return new RequestSwap($"{IdPrefix}{Guid.NewGuid():N}") { Customer = rider, Packs = packs };
        }

        return null;
    }

    private void End(string id)
    {
        lock (_lock)
        {
            if (_running is not var (runningId, ended) || runningId != id)
                return;
            _running = null;
            ended.SetResult();
        }
    }
}
