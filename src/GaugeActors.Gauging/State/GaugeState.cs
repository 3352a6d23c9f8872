using System.Runtime.Serialization;
using GaugeActors.Gauging.Counting;
using GaugeActors.Gauging.Model;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging;

/// <summary>All that a <see cref="Gauge"/> knows of one pack. Immutable; the member numbers are its stored format.</summary>
/// <remarks>A step fills in its own copy, and never changes one that it was given or has returned.</remarks>
[DataContract]
public sealed record GaugeState
{
    internal GaugeState()
    {
    }

    /// <summary>The charge that the pack holds; null until a voltage, a saved value, full or empty tells it.</summary>
    [DataMember(Order = 1)]
    public Estimate? Estimate { get; internal set; }

    /// <summary>The pack's last voltage.</summary>
    [DataMember(Order = 2)]
    public double? VoltageV { get; internal init; }

    /// <summary>The last temperature.</summary>
    [DataMember(Order = 3)]
    public double? TemperatureC { get; internal init; }

    /// <summary>The recent average current; null until a counter has been read twice.</summary>
    public double? CurrentA => Activity.CurrentA;

    /// <summary>Which way charge is moving.</summary>
    public Flow Flow => Activity.Flow;

    /// <summary>The pack reached full, and little has been drawn since.</summary>
    public bool IsFull => Full.Reached;

    /// <summary>The pack reached empty, and little has been put in since.</summary>
    public bool IsEmpty => Empty.Reached;

    /// <summary>The voltage has touched empty, or a worse <see cref="Level"/>; an update after <see cref="GaugeSettings.EmptyHold"/> will decide.</summary>
    public bool NeedsSecondLook => Empty.Pending || Low.HeldSeconds is not null;

    /// <summary>How near the pack is to empty. It only worsens until the pack is charged.</summary>
    public ChargeLevel Level => Low.Level;

    /// <summary>The voltage keeps moving against the current, as when the sense resistor is wired backwards.</summary>
    public bool IsBackwards => Polarity.IsBackwards;

    /// <summary>Cycles so far.</summary>
    public int CycleCount => Wear.CycleCount;

    /// <summary>The highest temperature seen.</summary>
    public double? MaxTemperatureC => Wear.MaxTemperatureC;

    [DataMember(Order = 4)]
    internal Activity Activity { get; init; }

    [DataMember(Order = 5)]
    internal FullDetector Full { get; init; }

    [DataMember(Order = 6)]
    internal EmptyDetector Empty { get; init; }

    [DataMember(Order = 7)]
    internal Wear Wear { get; init; }

    [DataMember(Order = 8)]
    internal CountState Count { get; set; }

    [DataMember(Order = 9)]
    internal ModelState? Model { get; set; }

    [DataMember(Order = 10)]
    internal LowDetector Low { get; init; }

    [DataMember(Order = 11)]
    internal Polarity Polarity { get; init; }
}

/// <summary>The outcome of one of a gauge's tasks.</summary>
/// <param name="State">The new state.</param>
/// <param name="Findings">What the gauge concluded on the way; usually nothing.</param>
public readonly record struct GaugeStep(GaugeState State, IReadOnlyList<Finding> Findings);
