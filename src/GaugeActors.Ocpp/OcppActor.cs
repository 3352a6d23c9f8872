using Akka.Actor;
using GaugeActors.Actors;
using GaugeActors.Events;
using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Ocpp;

/// <summary>
/// Owns the outbox, and all else that the link keeps. It derives each message by comparing what the station shows with what is stored,
/// and stores the message together with the new state. So a kill neither loses a message nor makes it twice.
/// </summary>
internal sealed class OcppActor : PersistentTable<OcppChange, OcppChange>
{
    private const int MostTokens = 10_000;

    // Bays and swaps are looked at as soon as they change; this is for the packs' figures and the charging profiles.
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1);

    private readonly OcppSetup _setup;
    private readonly IActorRef _station;
    private readonly OcppState _state = new();
    private readonly ActorTimers _timers;
    private readonly BayReporter _bays;
    private readonly SwapReporter _swaps;
    private readonly DeviceModel _model;
    private readonly ChargingProfiles _profiles;
    private readonly BackOfficeRequests _requests;
    private readonly Action<object> _onChange;
    private Observation? _seen;
    private double? _limitW;
    private bool _isLooking, _looksAgain;

    public OcppActor(OcppSetup setup, IActorRef station)
        : base(setup.Journal, setup.StationName, "ocpp", snapshot => [snapshot])
    {
        var self = Self;
        (_setup, _station, _timers, _onChange) = (setup, station, new ActorTimers(TimeProvider.System, self), _ => self.Tell(new LookAgain()));
        (_bays, _swaps, _model, _profiles) = (new(setup, _state), new(setup, _state), new(setup, _state), new(setup, _state));
        _requests = new BackOfficeRequests(setup, _state, _bays, _model, _profiles);

        Command<LookAgain>(_ => Look());
        Command<Observation>(Report);
        Command<Status.Failure>(_ => EndLook());
        Command<Incoming>(Answer);
        Command<TakeNext>(Next);
        Command<Booted>(_ => ReportAllStatuses());
        Command<OcppToken>(Remember);
        Command<IsKnown>(query => Sender.Tell(_state.Tokens.GetValueOrDefault(query.Hash) > DateTimeOffset.UtcNow.UtcTicks));
        Command<PowerBudgetStatus>(_ => { });
        Command<Refusal>(refusal => Akka.Event.LoggingExtensions.Warning(Log, "The back office's power limit is not in force. {0}", refusal.Reason));
    }

    public static Props Props(OcppSetup setup, IActorRef station) => Akka.Actor.Props.Create(() => new OcppActor(setup, station)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override void Apply(OcppChange row)
    {
        _state.Apply(row);
        _setup.Health.Queued = _state.Outbox.Count;
    }

    protected override OcppChange Snapshot() => _state.Snapshot();

    protected override void OnReplaySuccess()
    {
        _model.Restore();
        ApplySettings();
        Listen(on: true);
        Look();
    }

    protected override void PostStop()
    {
        Listen(on: false);
        _timers.Dispose();
        base.PostStop();
    }

    private void Listen(bool on)
    {
        _station.Tell(new Listen<BayStatus>(_onChange, on));
        _station.Tell(new Listen<SwapStatus>(_onChange, on));
    }

    private void Look()
    {
        if (!_isLooking)
            Observation.TakeAsync(_station, _state.Swap).PipeTo(Self);
        (_looksAgain, _isLooking) = (_isLooking, true);
    }

    private void EndLook()
    {
        _isLooking = false;
        _timers.Start(new LookAgain(), _looksAgain ? TimeSpan.Zero : LookEvery);
        ApplyLimit();
    }

    private void Report(Observation seen)
    {
        var change = NewChange();
        _bays.Report(_seen = seen, change);
        _looksAgain |= _swaps.Report(seen, change);
        Commit(change, EndLook);
    }

    private void ReportAllStatuses()
    {
        var change = NewChange();
        Array.ForEach(_bays.Statuses(_setup.Bays, change), change.Queue);
        Commit(change);
    }

    private void Answer(Incoming request)
    {
        var (asker, change) = (Sender, NewChange());
        try
        {
            var reply = _requests.Answer(request, _seen, change);
            Commit(change, () =>
            {
                ApplySettings();
                asker.Tell(reply);
                Look();
            });
        }
        catch (RpcException error)
        {
            asker.Tell(error);
        }
    }

    private void Next(TakeNext request)
    {
        var asker = Sender;
        void Send() => asker.Tell(new NextMessage(_state.Outbox.Values.FirstOrDefault()));

        if (request.Done is { } number && _state.Outbox.ContainsKey(number))
        {
            _setup.Health.Dropped += request.WasDropped ? 1 : 0;
            Store(new OcppChange { Removed = [number] }, Send);
        }
        else
        {
            Send();
        }
    }

    private void Remember(OcppToken token)
    {
        var (change, isKnown) = (NewChange(), _state.Tokens.ContainsKey(token.Hash));
        if (isKnown || token.ExpiresUtcTicks > 0)
            change.Tokens.Add(token);
        if (!isKnown && !change.IsEmpty && _state.Tokens.Count >= MostTokens)
            change.Tokens.Add(new OcppToken { Hash = _state.Tokens.MinBy(known => known.Value).Key });
        Commit(change);
    }

    private ChangeBuilder NewChange() => new(_state, DateTimeOffset.UtcNow);

    private void Commit(ChangeBuilder builder, Action? then = null)
    {
        if (builder.IsEmpty)
        {
            then?.Invoke();
            return;
        }

        var change = builder.Build(_setup.Options.MaxQueued);
        Store(change, () =>
        {
            _setup.Health.Dropped += change.Removed.Length;
            _setup.Wake.Writer.TryWrite(true);
            then?.Invoke();
        });
    }

    private void ApplySettings()
    {
        _setup.Station.Swaps.OutOfService = [.. _requests.OutOfService];
        ApplyLimit();
    }

    // The configured budget is what the supply can bear, so a limit only ever lowers it.
    private void ApplyLimit()
    {
        var (limitW, configuredW) = (_profiles.LimitW(DateTimeOffset.UtcNow), _setup.Station.Charging.BudgetW);
        if (limitW != _limitW)
            _station.Tell(new SetPowerBudget(limitW is null || configuredW < limitW ? configuredW : limitW));
        _limitW = limitW;
    }

    private sealed record LookAgain : INoSerializationVerificationNeeded;
}
