using Akka.Actor;

namespace GaugeActors.Ocpp;

/// <summary>Decides a swap that was asked for at the station: by the host's own rule, and then by the back office or the offline rule.</summary>
internal sealed class Authoriser(OcppSetup setup, Func<RequestSwap, CancellationToken, Task<string?>>? hostRule)
{
    // A swap waits 8 s for its authorisation, which must leave time for the offline rule.
    private static readonly TimeSpan AnswerWithin = TimeSpan.FromSeconds(5);

    private static readonly string[] Statuses =
        ["Accepted", "Blocked", "ConcurrentTx", "Expired", "Invalid", "NoCredit", "NotAllowedTypeEVSE", "NotAtThisLocation", "NotAtThisTime", "Unknown"];

    private readonly TaskCompletionSource<(BackOfficeLink Link, IActorRef Actor)> _started = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private Func<RequestSwap, CancellationToken, Task<string?>>? HostRule => hostRule;

    /// <summary>Comes before the station starts, so that no request gets past it. It replaces that of an earlier actor system with the same options.</summary>
    public static Authoriser Install(OcppSetup setup)
    {
        var swaps = setup.Station.Swaps;
        var authoriser = new Authoriser(setup, swaps.Authorise?.Target is Authoriser earlier ? earlier.HostRule : swaps.Authorise);
        swaps.Authorise = authoriser.WhyNotAsync;
        return authoriser;
    }

    public void Start(BackOfficeLink link, IActorRef actor) => _started.SetResult((link, actor));

    private async Task<string?> WhyNotAsync(RequestSwap request, CancellationToken cancel)
    {
        if (request.Id.StartsWith(RemoteSwaps.IdPrefix, StringComparison.Ordinal))
            return $"ids that begin with \"{RemoteSwaps.IdPrefix}\" are the back office's";
        if (hostRule is not null && await hostRule(request, cancel).ConfigureAwait(false) is { } why)
            return why;

        // The actor answers once it has recovered, and by then the bays that are out of service are known.
        var (link, actor) = await _started.Task.WaitAsync(cancel).ConfigureAwait(false);
        var token = new IdToken(request.Customer, request.CustomerType);
        var isKnown = await actor.Ask<bool>(new IsKnown(token.Hash), cancel).ConfigureAwait(false);
        if (request.Customer is null)
            return null;

        if (await AskAsync(link.Online, token, cancel).ConfigureAwait(false) is not { } info)
        {
            return setup.Options.Offline switch
            {
                OfflineRule.Anybody => null,
                OfflineRule.Known => isKnown ? null : "the back office is offline, and the customer is not known here",
                _ => "the back office is offline",
            };
        }

        var (status, latest) = (info.Choice("status", Statuses), DateTimeOffset.UtcNow + setup.Options.KnownFor);
        var expiry = status != "Accepted" ? DateTimeOffset.MinValue : info.OptionalTime("cacheExpiryDateTime") is { } given && given < latest ? given : latest;
        actor.Tell(token.KnownUntil(expiry));
        return status == "Accepted" ? null : $"the back office answered {status}";
    }

    // Null if the back office is away. An error in answer is thrown, and refuses the swap.
    private static async Task<Fields?> AskAsync(RpcConnection? connection, IdToken token, CancellationToken cancel)
    {
        if (connection is null)
            return null;

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(AnswerWithin);
        try
        {
            return (await connection.CallAsync(new Call("Authorize", new { idToken = token.Json }), limit.Token).WaitAsync(limit.Token).ConfigureAwait(false)).Object("idTokenInfo");
        }
        catch (Exception error) when (error is not (RpcException or OutOfMemoryException))
        {
            return null;
        }
    }
}
