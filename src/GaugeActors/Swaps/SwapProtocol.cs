using GaugeActors.Events;
using GaugeActors.Swaps;

namespace GaugeActors;

/// <summary>A request that the swap actor answers.</summary>
internal interface ISwapRequest;

/// <summary>
/// Ends a swap early; a customer whose pack is in gets it back. For a swap that has ended with packs owed, it writes them off.
/// Answered with the <see cref="SwapStatus"/>, or a <see cref="Refusal"/>.
/// </summary>
/// <param name="Id">The swap's id.</param>
internal sealed record CancelSwap(string Id) : ISwapRequest;

/// <summary>Asks for one of the last thousand swaps. Answered with its <see cref="SwapStatus"/>, or a <see cref="Refusal"/>.</summary>
/// <param name="Id">The swap's id.</param>
internal sealed record GetSwap(string Id) : ISwapRequest;

/// <summary>Asks for a page of all the station's swaps, newest first. Answered with a <see cref="SwapPage"/>, or a <see cref="Refusal"/>.</summary>
public sealed record GetSwaps : ISwapRequest
{
    internal const int MostSwaps = 1000;

    /// <summary>Only swaps with a lower number; by default, from the newest.</summary>
    public long? Before { get; init; }

    /// <summary>The most swaps, up to 1,000. The default is 100.</summary>
    public int Limit { get; init; } = 100;
}

/// <summary>Some swaps, newest first.</summary>
public sealed record SwapPage
{
    internal SwapPage(IReadOnlyList<SwapStatus> swaps, long? next) => (Swaps, Next) = (swaps, next);

    /// <summary>The swaps.</summary>
    public IReadOnlyList<SwapStatus> Swaps { get; }

    /// <summary>The <see cref="GetSwaps.Before"/> of the next page; null if this is the last.</summary>
    public long? Next { get; }
}

/// <summary>One swap, and its record. All of it is already stored.</summary>
public sealed record SwapStatus
{
    internal SwapStatus()
    {
    }

    /// <summary>The id that it was requested with.</summary>
    public string Id { get; internal init; } = "";

    /// <summary>Counts the station's swaps from 1.</summary>
    public long Number { get; internal init; }

    /// <summary>Where it stands.</summary>
    public SwapState State { get; internal init; }

    /// <summary>The customer's token.</summary>
    public string? Customer { get; internal init; }

    /// <summary>The kind of token.</summary>
    public string? CustomerType { get; internal init; }

    /// <summary>Which half comes first.</summary>
    public SwapOrder Order { get; internal init; }

    /// <summary>How many packs are to be swapped.</summary>
    public int Packs { get; internal init; }

    /// <summary>When it was authorised.</summary>
    public DateTimeOffset StartedAt { get; internal init; }

    /// <summary>When it ended; null while it runs.</summary>
    public DateTimeOffset? EndedAt { get; internal init; }

    /// <summary>When the customer's time runs out; null unless it waits for them.</summary>
    public DateTimeOffset? Deadline { get; internal init; }

    /// <summary>The bays that the customer is to use now. Those with a lock are unlocked.</summary>
    public IReadOnlyList<string> OpenBays { get; internal init; } = [];

    /// <summary>The ready packs that are kept for the customer.</summary>
    public IReadOnlyList<SwappedPack> Held { get; internal init; } = [];

    /// <summary>The packs that the station accepted.</summary>
    public IReadOnlyList<SwappedPack> PacksIn { get; internal init; } = [];

    /// <summary>The packs that the customer took.</summary>
    public IReadOnlyList<SwappedPack> PacksOut { get; internal init; } = [];

    /// <summary>The accepted packs that the customer took back.</summary>
    public IReadOnlyList<SwappedPack> Returned { get; internal init; } = [];

    /// <summary>The packs that the station did not accept.</summary>
    public IReadOnlyList<SwappedPack> Refused { get; internal init; } = [];

    /// <summary>The packs that the station owes the customer at this point; negative if the customer owes them.</summary>
    public int Owed { get; internal init; }

    /// <summary>The number of the earlier swap whose packs owed this one took over.</summary>
    public long? Settles { get; internal init; }

    /// <summary>Whatever did not go as planned, in plain words.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The packs that were last kept for the customer, after it has ended too.</summary>
    internal IReadOnlyList<SwappedPack> Offered { get; init; } = [];

    /// <summary>The back office asked for it.</summary>
    internal bool WasAuthorised { get; init; }

    /// <summary>Leaves out the customer.</summary>
    public override string ToString() => FormattableString.Invariant($"Swap {Number}: {State}");

    internal static SwapStatus Of(Swap swap, SwapSetup setup) => new()
    {
        Id = swap.Id,
        Number = swap.Number,
        State = swap.Step switch
        {
            SwapStep.Holding => SwapState.Authorised,
            SwapStep.AwaitingIn => SwapState.AwaitingPackIn,
            SwapStep.AwaitingOut => SwapState.AwaitingPackOut,
            SwapStep.Returning => SwapState.Returning,
            SwapStep.Ended => swap.Outcome!.Value,
            _ => SwapState.Checking,
        },
        Customer = swap.Customer,
        CustomerType = swap.CustomerType,
        Order = swap.Order,
        Packs = swap.Packs,
        StartedAt = new DateTimeOffset(swap.StartedUtcTicks, TimeSpan.Zero),
        EndedAt = swap.Step == SwapStep.Ended ? swap.StepAt.Utc : null,
        Deadline = swap.TurnAt.Utc + TimeLimit(swap, setup.Options) * setup.Clock.DateSpeed,
        OpenBays = OpenBaysOf(swap),
        Held = swap.Step == SwapStep.Ended ? [] : swap.Held,
        Offered = swap.Held,
        PacksIn = swap.In,
        PacksOut = swap.Out,
        Returned = swap.Returned,
        Refused = swap.Refused,
        Owed = swap.Owed,
        Settles = swap.Settles > 0 ? swap.Settles : null,
        Notes = swap.Notes,
        WasAuthorised = swap.WasAuthorised,
    };

    /// <summary>The customer's time at this step; null if it does not wait for them.</summary>
    internal static TimeSpan? TimeLimit(Swap swap, SwapOptions options) => swap.Step switch
    {
        SwapStep.AwaitingIn => options.InTimeout,
        SwapStep.AwaitingOut or SwapStep.Returning => options.OutTimeout,
        _ => null,
    };

    internal static string[] OpenBaysOf(Swap swap) => swap.Step switch
    {
        SwapStep.AwaitingIn or SwapStep.Returning => swap.Bays,
        SwapStep.AwaitingOut => [.. swap.Held.Select(pack => pack.Bay)],
        _ => [],
    };
}
