using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Tracking;

/// <summary>Detects a reversed sense resistor: over several spans of charge in a row, the mean voltage moves the wrong way.</summary>
[DataContract]
internal readonly record struct Polarity
{
    // A lighter load or a warming cell lifts the voltage in a discharge too, but not for this many spans in a row.
    private const double SpanPercent = 5, LeastCellV = 0.01;
    private const int SpansToDecide = 5;

    /// <summary>The net charge in this span, and the same weighted by voltage.</summary>
    [DataMember(Order = 1)]
    public float Ah { get; init; }

    [DataMember(Order = 2)]
    public float Wh { get; init; }

    /// <summary>The last span's mean voltage, negative if it was a discharge; 0 if there was none.</summary>
    [DataMember(Order = 3)]
    public float LastV { get; init; }

    /// <summary>The number of spans in a row that contradict <see cref="IsBackwards"/>.</summary>
    [DataMember(Order = 4)]
    public int Against { get; init; }

    [DataMember(Order = 5)]
    public bool IsBackwards { get; init; }

    public Polarity Update(in Sample sample, Cell cell, ref Findings findings)
    {
        if (sample.VoltageV / cell.Series is not { } cellV || sample.NetAh == 0)
            return this;

        var (ah, wh) = Ah * sample.NetAh < 0 ? Shrunk(sample.NetAh, cellV) : (Ah + sample.NetAh, Wh + sample.NetAh * cellV);
        if (Math.Abs(ah) < cell.PercentAh(SpanPercent))
            return this with { Ah = (float)ah, Wh = (float)wh };

        // With its sign, this rises from span to span both in a charge and in a discharge.
        var signedV = wh / Math.Abs(ah);
        var next = this with { Ah = 0, Wh = 0, LastV = (float)signedV };
        if (signedV * LastV <= 0 || Math.Abs(signedV - LastV) < LeastCellV)
            return next;
        if (signedV < LastV == IsBackwards)
            return next with { Against = 0 };
        if (Against + 1 < SpansToDecide)
            return next with { Against = Against + 1 };

        if (!IsBackwards)
            findings.Add(FindingKind.Backwards, $"Current and voltage disagree: the sense resistor seems to be wired backwards. Set reversed = on for its bay.");
        return next with { Against = 0, IsBackwards = !IsBackwards };
    }

    // Charge the other way, as in braking, takes from the span without changing its mean.
    private (double Ah, double Wh) Shrunk(double netAh, double cellV) =>
        (Ah + netAh, (Ah + netAh) * (Math.Abs(netAh) < Math.Abs(Ah) ? Wh / Ah : cellV));
}
