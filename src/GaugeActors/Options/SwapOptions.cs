using System.Collections.Immutable;

namespace GaugeActors;

/// <summary>Which half of a swap comes first.</summary>
public enum SwapOrder
{
    /// <summary>The customer's pack goes in, and then a ready one comes out.</summary>
    InThenOut,

    /// <summary>A ready pack comes out, and then the customer's goes in. It needs no empty bay.</summary>
    OutThenIn,
}

/// <summary>How swaps are run.</summary>
public sealed class SwapOptions
{
    /// <summary>The order, unless a request says. The default is in, then out.</summary>
    public SwapOrder Order { get; set; }

    /// <summary>How long a customer has to put packs in. The default is 2 minutes.</summary>
    [Interval]
    public TimeSpan InTimeout { get; set; }

    /// <summary>How long a customer has to take packs out. The default is 2 minutes.</summary>
    [Interval]
    public TimeSpan OutTimeout { get; set; }

    /// <summary>A door that has not opened this long after it was unlocked is taken to be jammed. The default is 30 s.</summary>
    [Interval]
    public TimeSpan DoorTimeout { get; set; }

    /// <summary>Refuse a pack that has no identity of its own and has not been named. The default is to accept it.</summary>
    public bool RequireIdentity { get; set; }

    /// <summary>Decides whether a request may go ahead: it gives null, or the reason why not. By default any may. It must await, not block, and has 8 s.</summary>
    [CodeOnly]
    public Func<RequestSwap, CancellationToken, Task<string?>>? Authorise { get; set; }

    /// <summary>The bays that no new swap may use. It is replaced, never changed, so any thread may set it.</summary>
    internal ImmutableHashSet<string> OutOfService { get; set; } = [];
}

/// <summary>Starts a swap. Answered with its <see cref="SwapStatus"/>, or a <see cref="Refusal"/> if it can't be had now.</summary>
/// <param name="Id">Chosen by the caller. A request with the id of one of the last thousand swaps is that swap, and starts nothing.</param>
public sealed record RequestSwap(string Id)
{
    /// <summary>The customer's token, such as a card's number. It is kept in the swap's record, and never logged.</summary>
    public string? Customer { get; init; }

    /// <summary>The kind of token, as OCPP names it, such as <c>ISO14443</c>.</summary>
    public string? CustomerType { get; init; }

    /// <summary>How many packs the vehicle has. The default is 1.</summary>
    public int Packs { get; init; } = 1;

    /// <summary>By default <see cref="SwapOptions.Order"/>.</summary>
    public SwapOrder? Order { get; init; }

    /// <summary>The id of an earlier swap that left packs owed, which this one is to make good. A known customer's is found without it.</summary>
    public string? Settles { get; init; }

    /// <summary>It comes from the back office, which has authorised it already.</summary>
    internal bool IsAuthorised { get; init; }

    /// <summary><see cref="SwapOptions.Authorise"/> has let it through.</summary>
    internal bool HasPassed { get; init; }

    /// <summary>Leaves out the customer.</summary>
    public override string ToString() => $"Request for swap {Id}";
}
