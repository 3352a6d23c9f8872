using System.Runtime.Serialization;
using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging.Model;

/// <summary>
/// The peak load in each recent slice of discharge. A pack reaches its empty voltage on a peak, not on its mean load, so
/// the forecast needs both the size of the peaks and how often they come.
/// </summary>
[DataContract]
internal readonly record struct LoadMemory
{
    /// <summary>The discharge in one slice, as a share of capacity.</summary>
    public const double SliceShare = 0.04;

    private const int Slices = 8;
    private const int PeakSize = 1 + Lags.Length;

    /// <summary>For each slice, newest first: the rate and the lags, as they would be at the empty voltage.</summary>
    [DataMember(Order = 1)]
    public float[]? Peaks { get; init; }

    /// <summary>The voltage drop of the newest peak.</summary>
    [DataMember(Order = 2)]
    public double NewestDropV { get; init; }

    [DataMember(Order = 3)]
    public double NewestShare { get; init; }

    public int Count => (Peaks?.Length ?? 0) / PeakSize;

    public (double Rate, Lags Lags) this[int slice]
    {
        get
        {
            var lags = default(Lags);
            for (var k = 0; k < Lags.Length; k++)
                lags[k] = Peaks![slice * PeakSize + 1 + k];
            return (Peaks![slice * PeakSize], lags);
        }
    }

    public LoadMemory Update(in Observation observation, in Circuit circuit, double cellV, double emptyV)
    {
        // Most loads draw steady power, and so more current as the voltage falls.
        var boost = Math.Clamp(cellV / emptyV, 1, 2);
        var drop = -circuit.PolarisationV(observation.Rate) * boost;
        var opens = Peaks is null || NewestShare >= SliceShare;
        var share = (opens ? 0 : NewestShare) - observation.Net;

        // A peak must be clearly harder to replace the last, or a steady load would rewrite the table at every step.
        if (!opens && drop <= 1.01 * NewestDropV)
            return this with { NewestShare = share };

        var peaks = new float[Math.Min(Slices, Count + (opens ? 1 : 0)) * PeakSize];
        Peaks.AsSpan(0, peaks.Length - (opens ? PeakSize : 0)).CopyTo(peaks.AsSpan(opens ? PeakSize : 0));
        peaks[0] = (float)(observation.Rate * boost);
        for (var k = 0; k < Lags.Length; k++)
            peaks[1 + k] = (float)(observation.Lags[k] * boost);
        return new LoadMemory { Peaks = peaks, NewestDropV = drop, NewestShare = share };
    }

    /// <summary>Takes a brief charge, such as regenerative braking, off the newest slice's discharge.</summary>
    public LoadMemory Pass(double net) => this with { NewestShare = Math.Max(0, NewestShare - net) };
}
