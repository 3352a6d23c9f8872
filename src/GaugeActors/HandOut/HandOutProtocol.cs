namespace GaugeActors;

/// <summary>Asks for the ready packs, best first. Answered with <see cref="OffersAnswer"/>.</summary>
/// <param name="LoadA">The steady load that the pack will feed, as a positive current.</param>
public sealed record RankPacks(double LoadA);

/// <summary>The ready packs, best first.</summary>
/// <param name="Offers">The packs.</param>
public sealed record OffersAnswer(IReadOnlyList<Offer> Offers);

/// <summary>Reserves the best ready pack. Answered with a <see cref="Reservation"/>, or a <see cref="Refusal"/> if none is ready.</summary>
/// <param name="LoadA">The steady load that the pack will feed, as a positive current.</param>
public sealed record ReservePack(double LoadA)
{
    /// <summary>Who it is for.</summary>
    public string? Holder { get; init; }

    /// <summary>How long to hold it; by default <see cref="HandOutOptions.Reservation"/>.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>Reserve this pack or none.</summary>
    public string? PackId { get; init; }

    /// <summary>Who gives the order, for the pack's history.</summary>
    public string? By { get; init; }
}
