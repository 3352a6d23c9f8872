using Akka.Actor;
using GaugeActors.Bays;
using GaugeActors.Devices;
using GaugeActors.Stations;
using GaugeActors.Time;
using Polly;
using Polly.CircuitBreaker;

namespace GaugeActors.Buses;

/// <summary>
/// Owns one port, and runs one whole transaction on it at a time. Each bay has at most one waiting.
/// It supervises its bays; a broken port restarts it, and them with it.
/// </summary>
internal sealed class BusActor : ReceiveActor
{
    private readonly StationContext _station;
    private readonly string _name;
    private readonly Dictionary<IActorRef, string> _bays = [];
    private readonly Dictionary<string, ResiliencePipeline> _breakers = [];
    private readonly BusTally _tally;
    private readonly BusQueue _queue = new();
    private IBusPort? _port;
    private bool _isTurnDue;

    public BusActor(StationContext station, string name)
    {
        (_station, _name, _tally) = (station, name, station.Tallies[name]);
        Receive<Transaction>(Enqueue);
        Receive<Turn>(_ => TakeTurn());
        Receive<Terminated>(stopped => StartBay(_bays[stopped.ActorRef], replacing: stopped.ActorRef));
    }

    public static Props Props(StationContext station, string name) => Akka.Actor.Props.Create(() => new BusActor(station, name))
        .WithDispatcher(station.Options.Buses[name].NeedsThread ? StationContext.PortDispatcher : StationContext.Dispatcher);

    protected override void PreStart()
    {
        foreach (var bay in _station.BaysOnBus[_name])
            StartBay(bay);
    }

    // The bays are kept, for Akka to restart: they hold the count of failures that sets their back-off.
    protected override void PreRestart(Exception reason, object message)
    {
        while (_queue.Count > 0)
            Self.Tell(_queue.Take());
        PostStop();
    }

    protected override void PostStop()
    {
        try
        {
            _port?.Dispose();
        }
        catch (IOException)
        {
            // An unplugged adapter fails to close too, and there is nothing left to release.
        }
    }

    protected override SupervisorStrategy SupervisorStrategy() => StationContext.AlwaysRestart;

    private void StartBay(string name, IActorRef? replacing = null)
    {
        var actorName = StationContext.ActorName("bay", name);
        var bay = Context.Child(actorName);
        if (bay.IsNobody())
            bay = Context.ActorOf(BayActor.Props(_station, name, Self, Context.Parent), actorName);
        _bays.Remove(replacing ?? bay);
        _bays[Context.Watch(bay)] = name;
    }

    private void Enqueue(Transaction transaction)
    {
        _queue.Add(transaction);
        AskForTurn();
    }

    // The turn goes through the mailbox, so that all that came during the last transaction is in the queue by then.
    private void AskForTurn()
    {
        if (_isTurnDue || _queue.Count == 0)
            return;
        _isTurnDue = true;
        Self.Tell(Turn.Instance);
    }

    private void TakeTurn()
    {
        _isTurnDue = false;
        if (_queue.Count > 0)
            Run(_queue.Take());
        AskForTurn();
    }

    private void Run(Transaction transaction)
    {
        _tally.Begin();
        try
        {
            _port ??= Ports.Open(_station.Options, _name);
            Breaker(transaction.Bay).Execute(static job => job.bus.Try(job.transaction), (transaction, bus: this));
        }
        catch (GlitchException) when (transaction.Retries < _station.Options.Supervision.Retries)
        {
            // A try can take as long as two readings, so the next goes behind the other bays' work.
            _tally.Pause();
            transaction.Retries++;
            _queue.Add(transaction);
            return;
        }
        catch (Exception error)
        {
            var isChips = error is GlitchException or PackGoneException or ChipRefusedException or BrokenCircuitException or OperationCanceledException;
            _tally.End(failed: error is not PackGoneException, isChips ? null : error.Message);
            transaction.Fail(error);
            if (isChips)
                return;
            throw;
        }

        _tally.End(failed: false, fault: null);
        transaction.Complete();
    }

    private void Try(Transaction transaction)
    {
        try
        {
            transaction.Run(_port!);
        }
        catch (GlitchException)
        {
            _tally.Glitch();
            throw;
        }
    }

    // Only glitches count: silence is an empty bay, which must be noticed at once when it fills.
    private ResiliencePipeline Breaker(string bay)
    {
        if (_breakers.TryGetValue(bay, out var breaker))
            return breaker;

        var supervision = _station.Options.Supervision;
        return _breakers[bay] = new ResiliencePipelineBuilder { TimeProvider = new SteadyClock(_station.Clock) }
            .AddCircuitBreaker(new()
            {
                // Opens when two transactions' worth of tries have mostly failed.
                ShouldHandle = static tried => ValueTask.FromResult(tried.Outcome.Exception is GlitchException),
                MinimumThroughput = 2 * (supervision.Retries + 1),
                FailureRatio = 0.75,
                BreakDuration = supervision.BreakerOpen,
            })
            .Build();
    }

    private sealed record Turn : INoSerializationVerificationNeeded
    {
        public static Turn Instance { get; } = new();
    }
}
