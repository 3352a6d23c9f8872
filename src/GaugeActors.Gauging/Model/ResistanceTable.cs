using System.Runtime.Serialization;
using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging.Model;

/// <summary>One pack's resistance against its profile's, over depth and temperature, learned in each discharge.</summary>
[DataContract]
internal readonly record struct ResistanceTable
{
    // An entry is learned once for this much discharge. Each time it moves this share of the way, as in TI's gauges.
    private const double LearnEvery = 0.02;
    private const double Gain = 0.2;

    // The mean remembers about this much discharge.
    private const double MeanSpan = 0.4;

    private static readonly double[] Depths = [0.1, 0.3, 0.5, 0.65, 0.78, 0.87, 0.95];
    private static readonly double[] TemperaturesC = [-10, 10, 25, 40];

    /// <summary>
    /// A row of depths for each temperature. Entries are relative to the mean, so unvisited
    /// ones age with the rest. Zero means not learned.
    /// </summary>
    [DataMember(Order = 1)]
    public float[]? Ratios { get; init; }

    [DataMember(Order = 2)]
    public double SinceLearned { get; init; }

    /// <summary>The geometric mean over the recent discharge; null before there has been any.</summary>
    [DataMember(Order = 3)]
    public double? Mean { get; init; }

    public ResistanceTable Learn(double discharged, double depth, double temperatureC, double ratio)
    {
        if (SinceLearned + discharged < LearnEvery)
            return this with { SinceLearned = SinceLearned + discharged };

        var mean = Math.Exp(double.Lerp(Math.Log(Mean ?? ratio), Math.Log(ratio), LearnEvery / MeanSpan));
        float[] ratios = Ratios is null ? new float[Depths.Length * TemperaturesC.Length] : [.. Ratios];
        ref var entry = ref ratios[Row(temperatureC) + Nearest(Depths, depth)];
        entry = (float)(entry == 0 ? ratio / mean : double.Lerp(entry, ratio / mean, Gain));
        return new ResistanceTable { Ratios = ratios, Mean = mean };
    }

    /// <summary>The ratio at one depth over that at another; 1 unless both have been learned.</summary>
    public double Shape(double depth, double fromDepth, double temperatureC) =>
        At(depth, temperatureC) is > 0 and var there && At(fromDepth, temperatureC) is > 0 and var here ? there / here : 1;

    private double At(double depth, double temperatureC)
    {
        if (Ratios is null)
            return 0;

        var place = TablePosition.Within(Depths, depth);
        var (shallow, deep) = (Ratios[Row(temperatureC) + place.Index], Ratios[Row(temperatureC) + place.Index + 1]);
        return shallow > 0 && deep > 0 ? double.Lerp(shallow, deep, place.Share) : Math.Max(shallow, deep);
    }

    private static int Row(double temperatureC) => Nearest(TemperaturesC, temperatureC) * Depths.Length;

    private static int Nearest(double[] knots, double value) => TablePosition.Within(knots, value) is var place && place.Share < 0.5 ? place.Index : place.Index + 1;
}
