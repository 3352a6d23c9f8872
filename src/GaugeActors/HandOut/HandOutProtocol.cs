using System.ComponentModel.DataAnnotations;
using GaugeActors.Configuration;

namespace GaugeActors;

/// <summary>Which packs are handed out.</summary>
public sealed class HandOutOptions
{
    /// <summary>The least state of charge of a ready pack. The default is 80.</summary>
    [Range(0.0, 100)]
    public double ReadyPercent { get; set; }

    /// <summary>The widest margin of a ready pack, in points. The default is 25.</summary>
    [Range(0.0, 100)]
    public double MarginPercent { get; set; }

    /// <summary>How long a reservation lasts, unless its request says. The default is 10 minutes.</summary>
    [Interval]
    public TimeSpan Reservation { get; set; }
}

/// <summary>Asks for the ready packs, best first. Answered with <see cref="OffersAnswer"/>.</summary>
/// <param name="LoadA">The steady load that the pack will feed, as a positive current.</param>
public sealed record RankPacks(double LoadA);

/// <summary>The ready packs, best first.</summary>
/// <param name="Offers">The packs.</param>
public sealed record OffersAnswer(IReadOnlyList<Offer> Offers);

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
public sealed record CancelReservation(string PackId, string Token) : IPackOrder;
