using System.Globalization;
using Akka.Actor;

namespace GaugeActors.Ocpp;

/// <summary>Starts the swaps that the back office asks for. A swap's id holds its <c>requestId</c>, so a repeated request is the same swap.</summary>
internal sealed class RemoteSwaps(OcppSetup setup, IActorRef station, IActorRef actor)
{
    public const string IdPrefix = "ocpp-";

    // The station's own request ids start here, away from those that a back office counts up.
    private const int FirstLocalId = 1_000_000_000;

    public static int RequestIdOf(SwapStatus swap) =>
        swap.WasAuthorised && swap.Id.StartsWith(IdPrefix, StringComparison.Ordinal) && int.TryParse(swap.Id.AsSpan(IdPrefix.Length), CultureInfo.InvariantCulture, out var id)
            ? id
            : FirstLocalId + (int)(swap.Number % FirstLocalId);

    public async Task<Reply> StartAsync(Fields payload)
    {
        var (requestId, token) = (payload.Integer("requestId", int.MinValue), payload.Object("idToken"));
        var (customer, type) = (token.Text("idToken", IdToken.LongestValue), token.Text("type", IdToken.LongestType));
        if (!setup.Health.IsOnline)
            return Reply.Of("Rejected", "Unavailable", "The station's boot has not been accepted.");

        // The actor answers once it has recovered, and by then the bays that are out of service are known.
        await actor.Ask<bool>(new IsKnown(""), OcppSetup.AskTimeout).ConfigureAwait(false);
        var request = new RequestSwap(FormattableString.Invariant($"{IdPrefix}{requestId}"))
        {
            Customer = customer.Length > 0 ? customer : null,
            CustomerType = customer.Length > 0 ? type : null,
            Packs = setup.Options.Packs,
            IsAuthorised = true,
        };
        return await station.Ask(request, OcppSetup.AskTimeout).ConfigureAwait(false) switch
        {
            SwapStatus => Reply.Of("Accepted"),
            Refusal { Kind: RefusalKind.Invalid } refusal => Reply.Of("Rejected", "InvalidValue", refusal.Reason),
            Refusal refusal => Reply.Of("Rejected", refusal.LacksReadyPacks ? "NoBatteryAvailable" : "Unavailable", refusal.Reason),
            _ => throw new RpcException("InternalError", "The station could not start the swap."),
        };
    }
}
