using System.Security.Cryptography;
using Akka.Actor;
using GaugeActors.Time;

namespace GaugeActors.HandOut;

/// <summary>Serves one request: gathers the ready packs' offers, and for a reservation tries each, best first, until one accepts.</summary>
internal sealed class HandOutActor : ReceiveActor
{
    private const double MostLoadA = 100_000;
    private static readonly TimeSpan LongestReservation = TimeSpan.FromDays(7);

    // A pack that has not quoted by then is passed over. A claim is waited for longer, and never tried twice.
    private static readonly TimeSpan QuoteTimeout = TimeSpan.FromSeconds(2), ClaimTimeout = TimeSpan.FromMinutes(1);

    private readonly ActorTimers _timers;
    private readonly IActorRef _packs, _asker;
    private readonly ReservePack? _request;
    private readonly List<Offer> _offers = [];
    private int _unanswered;

    public HandOutActor(TimeProvider clock, IActorRef packs, IActorRef asker, string[] ready, double loadA, ReservePack? request)
    {
        (_timers, _packs, _asker, _request, _unanswered) = (new ActorTimers(clock, Self), packs, asker, request, ready.Length);
        Receive<Quoted>(quoted => Count(quoted.Offer));
        Receive<Refusal>(_ => Count(null));
        Receive<TimeUp>(_ => Rank());

        foreach (var id in ready)
            packs.Tell(new Quote(id, loadA));
        if (ready.Length == 0)
            Self.Tell(new TimeUp());
        else
            _timers.Start(new TimeUp(), QuoteTimeout);
    }

    public static Refusal? Check(double loadA, ReservePack? request) =>
        loadA is not (> 0 and <= MostLoadA) ? Refusal.Invalid($"Expected a load above 0 and at most {MostLoadA} A, found {loadA}.")
        : request?.Duration <= TimeSpan.Zero || request?.Duration > LongestReservation ? Refusal.Invalid($"Expected a reservation above 0 and at most {LongestReservation.TotalDays} days.")
        : (request?.Holder is { } holder ? Refusal.OfText("a holder", holder) : null) ?? Refusal.OfGiver(request?.By);

    protected override void PostStop() => _timers.Dispose();

    private void Count(Offer? offer)
    {
        if (offer is not null)
            _offers.Add(offer);
        if (--_unanswered == 0)
            Rank();
    }

    private void Rank()
    {
        var ranked = _offers.OrderByDescending(offer => offer.SureWh).ThenBy(offer => offer.Bay, StringComparer.Ordinal).ToList();
        if (_request is null)
        {
            Finish(new OffersAnswer(ranked));
            return;
        }

        var next = new Queue<Offer>(ranked);
        Become(() =>
        {
            Receive<Reservation>(Finish);
            Receive<Refusal>(_ => TryNext(next, _request));
            Receive<GiveUp>(_ => Context.Stop(Self));
            ReceiveAny(_ => { });
        });
        TryNext(next, _request);
    }

    private void TryNext(Queue<Offer> offers, ReservePack request)
    {
        if (!offers.TryDequeue(out var offer))
        {
            Finish(request.PackId is null ? Refusal.Conflict($"No pack is ready.") : Refusal.Conflict($"Pack {request.PackId} is not ready."));
            return;
        }

        _packs.Tell(new Claim(offer.PackId, RandomNumberGenerator.GetHexString(32, lowercase: true), request.Holder, request.Duration!.Value) { By = request.By });
        _timers.Start(new GiveUp(), ClaimTimeout);
    }

    private void Finish(object answer)
    {
        _asker.Tell(answer);
        Context.Stop(Self);
    }

    private sealed record TimeUp;

    private sealed record GiveUp;
}
