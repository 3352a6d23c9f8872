using System.Runtime.Serialization;
using GaugeActors.Gauging.Charges;

namespace GaugeActors.Gauging.Model;

/// <summary>The model method's state. Only the step that makes a copy changes it, or its arrays.</summary>
[DataContract]
internal sealed record ModelState
{
    /// <summary>A hash of the profiles and capacity that this state is relative to. If it changes, the estimate starts afresh.</summary>
    [DataMember(Order = 1)]
    public int Basis { get; init; }

    /// <summary>The numbers of every <see cref="Hypothesis"/> in the <see cref="Mixture"/>.</summary>
    [DataMember(Order = 2)]
    public double[] Beliefs { get; set; } = [];

    [DataMember(Order = 3)]
    public double[] Lags { get; init; } = [];

    [DataMember(Order = 4)]
    public double SecondsWatched { get; init; }

    /// <summary>The mean square of the change in mean rate from one sample to the next.</summary>
    [DataMember(Order = 5)]
    public double Unsteadiness { get; init; }

    [DataMember(Order = 6)]
    public Relaxation Relaxation { get; init; }

    [DataMember(Order = 7)]
    public QmaxLearning Learning { get; set; }

    [DataMember(Order = 8)]
    public ResistanceTable Resistance { get; set; }

    [DataMember(Order = 9)]
    public LoadMemory Load { get; set; }

    [DataMember(Order = 10)]
    public ProfileVerdict Verdict { get; init; }

    [DataMember(Order = 11)]
    public Outlook Outlook { get; set; }

    /// <summary>The voltage corrections to the depth that no finding has reported yet.</summary>
    [DataMember(Order = 12)]
    public double UnreportedDepth { get; set; }

    /// <summary>The part of the capacity's standard deviation that was added because the resistance indicates wear.</summary>
    [DataMember(Order = 13)]
    public double WearDoubt { get; init; }

    /// <summary>How long the current has been near zero, and the charge counted in that time.</summary>
    [DataMember(Order = 14)]
    public double IdleSeconds { get; set; }

    [DataMember(Order = 15)]
    public double IdleNet { get; set; }

    /// <summary>The mean current since the first sample.</summary>
    [DataMember(Order = 16)]
    public double MeanRate { get; init; }

    [DataMember(Order = 17)]
    public Warming Warming { get; set; }

    /// <summary>Null until the cells' voltages are seen. From then on, all the rest describes the median cell.</summary>
    [DataMember(Order = 18)]
    public CellDifferences? Cells { get; set; }

    [DataMember(Order = 19)]
    public ChargeState? Charges { get; set; }

    public Mixture Mixture => new(Beliefs);
}
