using System.Security.Cryptography;
using Akka.Actor;
using GaugeActors.Actors;
using GaugeActors.Events;
using GaugeActors.History;
using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Swaps;

/// <summary>
/// Runs the station's swaps. <see cref="SwapSteps"/> decides each step; it is stored, and only then are locks moved, packs reserved,
/// and the station told. So after a kill the stored step says which bays may have been open.
/// </summary>
internal sealed class SwapActor : PersistentTable<Swap, SwapList>
{
    private const int MostPacks = 16, LongestCustomer = 255, LongestCustomerType = 20, MostWaiting = 100;

    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(200), ClaimAgainAfter = TimeSpan.FromSeconds(3), AuthoriseWithin = TimeSpan.FromSeconds(8);

    private readonly SwapSetup _setup;
    private readonly IActorRef _station = Context.Parent;
    private readonly ActorTimers _timers;
    private readonly Moment _startedAt;
    private readonly SwapTable _table = new();
    private readonly Dictionary<string, PackStatus> _lastSeen = [];
    private readonly Dictionary<string, Moment> _claimedAt = [], _doorOpenAt = [];
    private Moment _askedAt;
    private IActorRef? _log;
    private int _waitingRequests;

    public SwapActor(SwapSetup setup)
        : base(setup.Journal, setup.Station, "swaps", list => list.Swaps)
    {
        (_setup, _timers, _startedAt) = (setup, new ActorTimers(setup.Clock.Time, Self), setup.Clock.Now);
        setup.Locks.Open([]);

        Command<Looked>(looked => looked.Request is null, Advance);
        Command<Looked>(looked => looked.Request is RequestSwap, looked => Start((RequestSwap)looked.Request!, looked));
        Command<CancelSwap>(Cancel);
        Command<GetSwap>(query => Sender.Tell(_table.Find(query.Id ?? "") is { } swap ? StatusOf(swap) : NoSwap(query.Id)));
        Command<GetSwaps>(List);
        Command<Look>(look => _station.Tell(look));
        Command<Answered>(_ => _waitingRequests--);
        Command<Terminated>(_ => _log = null);

        // Whether a pack was reserved or freed is read from its status, so an answer is at most a reason to look.
        Command<Reservation>(_ => _station.Tell(new Look()));
        Command<PackAnswer>(_ => { });
        Command<Refusal>(_ => { });
        Command<Status.Failure>(_ => { });
    }

    private long NextNumber => (_table.Latest?.Number ?? 0) + 1;

    public static Props Props(SwapSetup setup) => Akka.Actor.Props.Create(() => new SwapActor(setup)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override void Apply(Swap row) => _table.Apply(row);

    protected override SwapList Snapshot() => _table.Snapshot();

    // No bay is opened before the first look, which may find that the customer's time ran out while the station was down.
    protected override void OnReplaySuccess()
    {
        if (_table.Latest is not { } latest)
            return;

        _station.Tell(StatusOf(latest));
        KeepInLog();
        LookAfresh();
    }

    protected override void PostStop()
    {
        _timers.Dispose();
        _setup.Locks.Open([]);
        base.PostStop();
    }

    private static Refusal NoSwap(string? id) => new(RefusalKind.NotFound, $"None of the last {SwapTable.Kept} swaps has the id \"{id}\".");

    private static Refusal? Check(RequestSwap request) => Refusal.OfText("a swap id", request.Id) ?? request switch
    {
        { Id: "." or ".." } => Refusal.Invalid($"A URL can't hold the id \"{request.Id}\"."),
        { Packs: < 1 or > MostPacks } => Refusal.Invalid($"Expected 1 to {MostPacks} packs, found {request.Packs}."),
        { Order: { } order } when !Enum.IsDefined(order) => Refusal.Invalid($"Expected an order of in then out, or out then in."),
        { Customer: { } token } when token.Length is 0 or > LongestCustomer || token.Any(char.IsControl) => Refusal.Invalid($"Expected a customer of 1 to {LongestCustomer} characters, on one line."),
        { CustomerType: { } type } when type.Length is 0 or > LongestCustomerType || type.Any(char.IsControl) => Refusal.Invalid($"Expected a customer type of 1 to {LongestCustomerType} characters, on one line."),
        _ => null,
    };

    private void Start(RequestSwap request, Looked looked)
    {
        var asker = Sender;
        var unsettled = request.Settles is { } id ? _table.Find(id) : request.Customer is { } customer ? _table.UnsettledOf(customer) : null;
        var answer = (object?)Check(request) ?? _table.Find(request.Id) switch
        {
            { } same when request.Customer is not null && same.Customer != request.Customer => Refusal.Conflict($"Swap \"{request.Id}\" is another customer's."),
            { } same => StatusOf(same),
            null when _table.Running is not null => Refusal.Conflict($"Another swap is running."),
            null when request.Settles is not null && (unsettled is null || !_table.IsUnsettled(unsettled)) => Refusal.Conflict($"Swap \"{request.Settles}\" left no packs owed."),
            null when request.Customer is not null && unsettled?.Customer is { } owner && owner != request.Customer => Refusal.Conflict($"Swap \"{request.Settles}\" is another customer's."),
            null => (object?)null,
        };
        var (swap, refusal) = answer is null ? Steps(looked).Start(request, NextNumber, RandomNumberGenerator.GetHexString(32, lowercase: true), unsettled) : default;
        if (swap is null)
            asker.Tell(answer ?? refusal);
        else if (_setup.Options.Authorise is { } authorise && !request.HasPassed && !request.IsAuthorised)
            Authorise(request with { Customer = swap.Customer, CustomerType = swap.CustomerType }, authorise, asker);
        else
            Step(swap, asker);
    }

    // The request comes round again by way of the station, as the packs may have changed while it waited.
    private void Authorise(RequestSwap request, Func<RequestSwap, CancellationToken, Task<string?>> authorise, IActorRef asker)
    {
        if (!HasRoom(asker))
            return;

        var self = Self;
        _ = AskAsync();

        async Task AskAsync()
        {
            string? why;
            try
            {
                using var limit = new CancellationTokenSource(AuthoriseWithin);
                why = await authorise(request, limit.Token).WaitAsync(limit.Token).ConfigureAwait(false);
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                why = error is OperationCanceledException ? "there was no answer in time" : "the check failed";
            }

            self.Tell(new Answered());
            if (why is null)
                _station.Tell(request with { HasPassed = true }, asker);
            else
                asker.Tell(Refusal.Conflict($"The swap is not authorised: {why.TrimEnd('.')}."));
        }
    }

    private void Cancel(CancelSwap request)
    {
        var now = _setup.Clock.Now;
        switch (_table.Find(request.Id ?? ""))
        {
            case null:
                Sender.Tell(NoSwap(request.Id));
                break;
            case { Step: not SwapStep.Ended, IsCancelled: false } running:
                Step(running with { IsCancelled = true }, Sender);
                break;
            case var ended when _table.IsUnsettled(ended) && _table.Running is not null:
                Sender.Tell(Refusal.Conflict($"Another swap is running."));
                break;
            case var ended when _table.IsUnsettled(ended):
                var note = FormattableString.Invariant($"What swap {ended.Number} left owed is written off.");
                var writeOff = new Swap { Number = NextNumber, Id = $"write-off-{ended.Token}", Customer = ended.Customer, CustomerType = ended.CustomerType, Settles = ended.Number };
                Step(writeOff with { Step = SwapStep.Ended, Outcome = SwapState.Cancelled, StartedUtcTicks = now.UtcTicks, StepAt = now, Notes = [note] }, Sender);
                break;
            case var other:
                Sender.Tell(StatusOf(other));
                break;
        }
    }

    private void List(GetSwaps query)
    {
        if (query.Limit is < 1 or > GetSwaps.MostSwaps || query.Before < 1)
        {
            Sender.Tell(Refusal.Invalid($"Expected a limit of 1 to {GetSwaps.MostSwaps}, and before to be 1 or more."));
            return;
        }

        var to = Math.Min(NextNumber, query.Before ?? long.MaxValue) - 1;
        var (from, oldestKept, asker, setup) = (Math.Max(1, to + 1 - query.Limit), Math.Max(1, NextNumber - SwapTable.Kept), Sender, _setup);
        SwapStatus[] kept = [.. Enumerable.Range(0, (int)Math.Max(0, to + 1 - Math.Max(from, oldestKept))).Select(back => _table.Find(to - back)).OfType<Swap>().Select(StatusOf)];
        SwapPage Page(IReadOnlyList<object> older) =>
            new([.. kept, .. older.OfType<Swap>().Where(swap => swap.Number > 0).Reverse().Select(swap => SwapStatus.Of(swap, setup))], from > 1 ? from : null);

        if (from >= oldestKept)
        {
            asker.Tell(Page([]));
        }
        else if (HasRoom(asker))
        {
            var read = new ReadRange(SwapLog.IdOf(setup.Station), from, Math.Min(to, oldestKept - 1), Page);
            Context.WatchWith(Context.ActorOf(Akka.Actor.Props.Create(() => new JournalRequestActor(setup.Journal, read, asker)).WithDispatcher(ActorDefaults.Dispatcher)), new Answered());
        }
    }

    private bool HasRoom(IActorRef asker)
    {
        if (_waitingRequests == MostWaiting)
            asker.Tell(Refusal.Conflict($"The station is serving its limit of {MostWaiting} such requests."));
        return _waitingRequests < MostWaiting && ++_waitingRequests > 0;
    }

    private void Advance(Looked looked)
    {
        // A look that waited behind the journal is too old to decide on, and a newer one has been asked for.
        if (looked.At.Since(_askedAt) is null)
            return;

        FreeStrays(looked);
        if (_table.Running is not { } swap)
        {
            SetLocks([]);
            return;
        }

        var steps = Steps(looked);
        var next = steps.Next(swap);
        foreach (var pack in looked.Packs.Where(pack => !pack.Stale))
            _lastSeen[pack.Bay!] = pack;

        if (next is null)
        {
            SetLocks(steps.BaysToOpen(swap));
            Reserve(swap, looked);
        }
        else
        {
            Step(next, asker: null);
        }
    }

    private void Step(Swap swap, IActorRef? asker)
    {
        // A bay is locked without waiting for the journal. That is safe, as a stored step only says what may be open.
        var before = _table.Running;
        if (before is not null && SwapStatus.OpenBaysOf(before).Except(SwapStatus.OpenBaysOf(swap)).Any())
            _setup.Locks.Open([.. SwapStatus.OpenBaysOf(before).Intersect(SwapStatus.OpenBaysOf(swap))]);

        Store(swap, () =>
        {
            asker?.Tell(StatusOf(swap));
            _station.Tell(StatusOf(swap));
            var isEnded = swap.Step == SwapStep.Ended;
            foreach (var old in before?.Held.Where(old => isEnded || !swap.Held.Any(held => held.PackId == old.PackId)) ?? [])
                Free(old.PackId, swap);
            if (isEnded)
            {
                _lastSeen.Clear();
                KeepInLog();
            }

            LookAfresh();
        });
    }

    private void LookAfresh()
    {
        _askedAt = _setup.Clock.Now;
        _station.Tell(new Look());
    }

    private void SetLocks(string[] open)
    {
        _setup.Locks.Open(open);
        if (_table.Running is not null || _setup.Locks.Fault is not null)
            _timers.Start(new Look(), LookEvery);
    }

    private void Reserve(Swap swap, Looked looked)
    {
        var now = _setup.Clock.Now;
        var duration = 2 * (_setup.Options.InTimeout + _setup.Options.OutTimeout) + TimeSpan.FromMinutes(1);
        foreach (var held in swap.Held)
        {
            if (looked.Packs.Any(pack => pack.Id == held.PackId && pack.IsReady) && !(_claimedAt.TryGetValue(held.PackId, out var at) && now.Since(at) < ClaimAgainAfter))
            {
                _claimedAt[held.PackId] = now;
                _station.Tell(new Claim(held.PackId, swap.Token, swap.Holder, duration));
            }
        }
    }

    // A kill or a failed write can lose the end of a reservation, so any that no running swap wants is ended again.
    private void FreeStrays(Looked looked)
    {
        foreach (var pack in looked.Packs)
        {
            if (Swap.NumberOf(pack.ReservedFor) is { } number && _table.Find(number) is { } swap && (swap.Step == SwapStep.Ended || !swap.Held.Any(held => held.PackId == pack.Id)))
                Free(pack.Id, swap);
        }
    }

    private void Free(string packId, Swap swap)
    {
        _claimedAt.Remove(packId);
        _station.Tell(new CancelReservation(packId, swap.Token));
    }

    // The log passes over those that it has, so a new one is sent them all.
    private void KeepInLog()
    {
        var swaps = _log is null ? _table.All : [_table.Latest!];
        _log ??= Context.Watch(Context.ActorOf(SwapLog.Props(_setup.Journal, _setup.Station)));
        foreach (var swap in swaps.Where(swap => swap.Step == SwapStep.Ended))
            _log.Tell(swap);
    }

    private SwapSteps Steps(Looked looked)
    {
        var now = _setup.Clock.Now;
        foreach (var bay in _table.Running is { } swap ? swap.Bays.Concat(swap.OtherEmpty).Concat(swap.Held.Select(held => held.Bay)) : [])
        {
            if (_setup.Locks.IsDoorShut(bay) == false)
                _doorOpenAt[bay] = now;
        }

        return new(_setup.Options, new StationView(looked, _setup.Bays, _setup.Locks.IsDoorShut, now)
        {
            Running = now.Since(_startedAt)!.Value,
            Settling = _setup.Settling,
            DateSpeed = _setup.Clock.DateSpeed,
            OpenAt = _doorOpenAt,
            LastSeen = _lastSeen,
        });
    }

    private SwapStatus StatusOf(Swap swap) => SwapStatus.Of(swap, _setup);

    private sealed record Answered;
}
