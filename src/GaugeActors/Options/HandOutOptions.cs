using System.ComponentModel.DataAnnotations;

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
