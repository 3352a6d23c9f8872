using GaugeActors.Gauging;

namespace GaugeActors;

/// <summary>Asks for a page of a pack's history, newest first. Answered with <see cref="HistoryPage"/>.</summary>
/// <param name="PackId">Its id.</param>
public sealed record GetHistory(string PackId)
{
    /// <summary>The largest <see cref="Limit"/>.</summary>
    public const int MostEntries = 2000;

    /// <summary>Only entries before this one: the last page's <see cref="HistoryPage.NextBefore"/>. By default from the newest.</summary>
    public long? Before { get; init; }

    /// <summary>The most entries wanted. The default is 100.</summary>
    public int Limit { get; init; } = 100;

    /// <summary>Leave out plain readings and maintenance. A page may then be short, or empty, before the end.</summary>
    public bool NotableOnly { get; init; }
}

/// <summary>A page of history.</summary>
/// <param name="Entries">The entries, newest first.</param>
/// <param name="NextBefore">What to ask for the next page with; null at the end.</param>
public sealed record HistoryPage(IReadOnlyList<HistoryEntry> Entries, long? NextBefore);

/// <summary>The kinds of <see cref="HistoryEntry"/>.</summary>
public enum HistoryKind
{
    /// <summary>It was read and gauged.</summary>
    Reading,

    /// <summary>It was found in a bay.</summary>
    Inserted,

    /// <summary>It left one.</summary>
    Removed,

    /// <summary>Its memory was written.</summary>
    Maintenance,

    /// <summary>It was quarantined.</summary>
    Quarantined,

    /// <summary>It was released.</summary>
    Released,

    /// <summary>Its charge was set by hand.</summary>
    ChargeSet,

    /// <summary>Another station's learning was imported.</summary>
    Imported,

    /// <summary>It was reserved.</summary>
    Reserved,

    /// <summary>Its reservation expired or was cancelled.</summary>
    ReservationEnded,

    /// <summary>Another pack with its id was found.</summary>
    Twin,

    /// <summary>It had an alarm that lasts until it is released.</summary>
    Alarm,
}

/// <summary>One stored event. The figures are null unless it is a reading or sets the charge.</summary>
public sealed record HistoryEntry
{
    /// <summary>Its number, from 1. This gives the order, whatever the wall clock did. Thinned history skips numbers.</summary>
    public required long Sequence { get; init; }

    /// <summary>When it happened.</summary>
    public required DateTimeOffset At { get; init; }

    /// <summary>What kind it is.</summary>
    public required HistoryKind Kind { get; init; }

    /// <summary>What happened, in plain words; null for a reading with no findings.</summary>
    public string? Text { get; init; }

    /// <summary>Who gave the order; null if it was no order, or that is not known.</summary>
    public string? By { get; init; }

    /// <summary>What the gauge concluded.</summary>
    public IReadOnlyList<Finding> Findings { get; init; } = [];

    /// <summary>The state of charge.</summary>
    public double? SocPercent { get; init; }

    /// <summary>Its margin, in points.</summary>
    public double? MarginPercent { get; init; }

    /// <summary>The voltage.</summary>
    public double? VoltageV { get; init; }

    /// <summary>The current.</summary>
    public double? CurrentA { get; init; }

    /// <summary>The temperature.</summary>
    public double? TemperatureC { get; init; }

    /// <summary>The total counted in.</summary>
    public double? ChargedAh { get; init; }

    /// <summary>The total counted out.</summary>
    public double? DischargedAh { get; init; }
}
