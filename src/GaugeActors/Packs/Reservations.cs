namespace GaugeActors;

/// <summary>A ready pack.</summary>
/// <param name="PackId">Its id.</param>
/// <param name="Bay">Its bay.</param>
/// <param name="SocPercent">Its state of charge.</param>
/// <param name="UsableWh">The energy that it should deliver at the stated load.</param>
/// <param name="MarginWh">How much less that may be.</param>
public sealed record Offer(string PackId, string Bay, double SocPercent, double UsableWh, double MarginWh)
{
    /// <summary>The usable energy less its margin, by which packs are ranked.</summary>
    public double SureWh => UsableWh - MarginWh;
}

/// <summary>A pack that is held for one caller until it is pulled, or the reservation is cancelled or expires.</summary>
/// <param name="PackId">Its id.</param>
/// <param name="Bay">Its bay.</param>
/// <param name="Token">What cancels the reservation. Only its caller is told.</param>
/// <param name="Holder">Who it is for.</param>
/// <param name="ExpiresAt">When it ends by itself.</param>
public sealed record Reservation(string PackId, string Bay, string Token, string? Holder, DateTimeOffset ExpiresAt);

/// <summary>Ends a reservation early. Answered with <see cref="PackAnswer"/>.</summary>
/// <param name="PackId">The pack's id.</param>
/// <param name="Token">The reservation's token.</param>
public sealed record CancelReservation(string PackId, string Token) : IPackOrder
{
    /// <summary>Who gives the order, for the pack's history.</summary>
    public string? By { get; init; }
}

/// <summary>Asks a pack what it could deliver. Answered with <see cref="Quoted"/>.</summary>
internal sealed record Quote(string PackId, double LoadA) : IPackOrder;

/// <summary>Null if the pack is not ready.</summary>
internal sealed record Quoted(Offer? Offer);

/// <summary>Asks a pack to reserve itself. Its actor is its only writer, which is what makes that atomic.</summary>
internal sealed record Claim(string PackId, string Token, string? Holder, TimeSpan Duration) : IPackOrder
{
    public string? By { get; init; }
}
