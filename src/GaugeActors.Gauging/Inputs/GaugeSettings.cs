using System.ComponentModel.DataAnnotations;

namespace GaugeActors.Gauging;

/// <summary>The gauge's thresholds. Percentages are of design capacity; a rate of 1 is 1C.</summary>
public sealed record GaugeSettings
{
    /// <summary>Below this rate the pack is at rest. The default, 0.01, is above a sensor's usual offset.</summary>
    [Range(0.0001, 0.2)]
    public double RestRate { get; init; } = 0.01;

    /// <summary>How far under the full voltage a taper still counts. The default, 0.05, covers charger and converter error.</summary>
    [Range(0.005, 0.5)]
    public double FullWindowV { get; init; } = 0.05;

    /// <summary>How long the taper must last. The default is 80 s, as in TI's gauges.</summary>
    [Range(typeof(TimeSpan), "00:00:00", "01:00:00")]
    public TimeSpan FullHold { get; init; } = TimeSpan.FromSeconds(80);

    /// <summary>How long the voltage must stay at or below empty. The default, 5 s, outlasts a start-up surge.</summary>
    [Range(typeof(TimeSpan), "00:00:00", "01:00:00")]
    public TimeSpan EmptyHold { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>
    /// The reverse charge that clears full or empty, or disqualifies learning. The default,
    /// 2, ignores noise and regenerative braking.
    /// </summary>
    [Range(0.1, 20)]
    public double ReversalPercent { get; init; } = 2;

    /// <summary>At this state of charge a pack is low. The default is 10.</summary>
    [Range(0.0, 100)]
    public double LowPercent { get; init; } = 10;

    /// <summary>At this state of charge it is critical. The default is 3.</summary>
    [Range(0.0, 100)]
    public double CriticalPercent { get; init; } = 3;

    /// <summary>The discharge that makes one cycle. The default is the flowchart's 80.</summary>
    [Range(10.0, 100)]
    public double CyclePercent { get; init; } = 80;

    /// <summary>The most that one discharge can move the learned capacity. The default is the flowchart's 10.</summary>
    [Range(0.1, 100)]
    public double LearningStepPercent { get; init; } = 10;

    /// <summary>No capacity is learned from a discharge colder than this. The default is the flowchart's 10.</summary>
    [Range(-40.0, 60)]
    public double LearningMinimumC { get; init; } = 10;

    /// <summary>More estimated self-discharge than this spoils learning. The default is the flowchart's 10.</summary>
    [Range(0.0, 100)]
    public double LearningSelfDischargePercent { get; init; } = 10;

    /// <summary>Model only: no Qmax is learned from a reading hotter than this. The default is TI's 40.</summary>
    [Range(0.0, 100)]
    public double LearningMaximumC { get; init; } = 40;

    /// <summary>Model only: how far apart in depth two readings must be to learn Qmax from them. The default is TI's 37.</summary>
    [Range(10.0, 100)]
    public double LearningSpanPercent { get; init; } = 37;

    /// <summary>Counting only: the margin grows by this share of the charge counted. The default, 1, is a sense resistor's tolerance.</summary>
    [Range(0.0, 20)]
    public double SensorErrorPercent { get; init; } = 1;

    /// <summary>The least margin on the figure of a chip that gauges by itself. The default, 5, allows for a chemistry that fits it loosely.</summary>
    [Range(0.0, 100)]
    public double ChipMarginPercent { get; init; } = 5;

    /// <summary>How far beyond the model's margin such a chip's state of charge may lie before it is flagged. The default is 10 points.</summary>
    [Range(1.0, 100)]
    public double DisagreementPercent { get; init; } = 10;

    internal ChargeTuning ChargeTuning { get; init; } = ChargeTuning.Default;
}
