using Akka.Actor;
using GaugeActors.Actors;
using GaugeActors.Devices;
using GaugeActors.Time;
using Polly;
using Polly.CircuitBreaker;

namespace GaugeActors.Buses;

/// <summary>What a bus actor is given.</summary>
/// <param name="Name">The bus's name.</param>
/// <param name="OpenPort">Opens its port.</param>
/// <param name="Bays">The names of its bays.</param>
/// <param name="BayProps">Makes a bay's props, from its name and its bus.</param>
/// <param name="Supervision">The retries and the breaker's time.</param>
/// <param name="Clock">The station's clock.</param>
/// <param name="Counters">Where it counts its transactions.</param>
/// <param name="Batch">Is told when it has readings to do.</param>
internal sealed record BusSetup(
    string Name,
    Func<IBusPort> OpenPort,
    IEnumerable<string> Bays,
    Func<string, IActorRef, Props> BayProps,
    SupervisionOptions Supervision,
    TimeProvider Clock,
    BusCounters Counters,
    ReadingBatch Batch);

/// <summary>
/// Owns one port, and runs one whole transaction on it at a time. Each bay has at most one waiting.
/// It supervises its bays; a broken port restarts it, and them with it.
/// </summary>
internal sealed class BusActor : ReceiveActor
{
    private readonly BusSetup _setup;
    private readonly Dictionary<IActorRef, string> _bays = [];
    private readonly Dictionary<string, ResiliencePipeline> _breakers = [];
    private readonly BusCounters _counters;
    private readonly BusQueue _queue = new();
    private IBusPort? _port;
    private bool _isTurnDue, _hasReadings;

    public BusActor(BusSetup setup)
    {
        (_setup, _counters) = (setup, setup.Counters);
        Receive<Transaction>(Enqueue);
        Receive<Turn>(_ => TakeTurn());
        Receive<Terminated>(stopped => StartBay(_bays[stopped.ActorRef], replacing: stopped.ActorRef));
    }

    public static Props Props(BusSetup setup, bool needsThread) =>
        Akka.Actor.Props.Create(() => new BusActor(setup)).WithDispatcher(needsThread ? ActorDefaults.PortDispatcher : ActorDefaults.Dispatcher);

    protected override void PreStart()
    {
        foreach (var bay in _setup.Bays)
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
        _setup.Batch.SetBusy(_setup.Name, false);
        try
        {
            _port?.Dispose();
        }
        catch (IOException)
        {
            // An unplugged adapter fails to close too, and there is nothing left to release.
        }
    }

    protected override SupervisorStrategy SupervisorStrategy() => ActorDefaults.AlwaysRestart;

    private void StartBay(string name, IActorRef? replacing = null)
    {
        var actorName = ActorDefaults.ActorName("bay", name);
        var bay = Context.Child(actorName);
        if (bay.IsNobody())
            bay = Context.ActorOf(_setup.BayProps(name, Self), actorName);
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
        if (_hasReadings != _queue.HasReadings)
            _setup.Batch.SetBusy(_setup.Name, _hasReadings = _queue.HasReadings);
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
        _counters.Begin();
        try
        {
            _port ??= _setup.OpenPort();
            (transaction.SkipsBreaker ? ResiliencePipeline.Empty : Breaker(transaction.Bay)).Execute(static job => job.bus.Try(job.transaction), (transaction, bus: this));
        }
        catch (GlitchException) when (transaction.Retries < _setup.Supervision.Retries)
        {
            // A try can take as long as two readings, so the next goes behind the other bays' work.
            _counters.Pause();
            transaction.Retries++;
            _queue.Add(transaction);
            return;
        }
        catch (Exception error)
        {
            var isChipFault = error is GlitchException or PackGoneException or ChipRefusedException or BrokenCircuitException or OperationCanceledException;
            _counters.End(failed: error is not PackGoneException, isChipFault ? null : error.Message);
            transaction.Fail(error);
            if (isChipFault)
                return;
            throw;
        }

        _counters.End(failed: false, fault: null);
        transaction.Complete();
    }

    private void Try(Transaction transaction)
    {
        try
        {
            transaction.Run(_port!);

            // What was read before a hang is old by now, and would be stamped as new.
            if (_counters.IsStuck)
                transaction.Run(_port!);
        }
        catch (GlitchException)
        {
            _counters.Glitch();
            throw;
        }
    }

    // Only glitches count: silence is an empty bay, which must be noticed at once when it fills.
    private ResiliencePipeline Breaker(string bay)
    {
        if (_breakers.TryGetValue(bay, out var breaker))
            return breaker;

        var supervision = _setup.Supervision;
        return _breakers[bay] = new ResiliencePipelineBuilder { TimeProvider = new SteadyClock(_setup.Clock) }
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
