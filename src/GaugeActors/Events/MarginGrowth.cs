using System.Runtime.Serialization;

namespace GaugeActors.Events;

/// <summary>How the margin of a pack's full charge grows while it is away. It is worked out as the pack leaves, since an absent pack has no gauge.</summary>
[DataContract]
internal sealed record MarginGrowth
{
    private static readonly double[] Days = [1, 4, 16, 64, 256, 1024];

    /// <summary>What is added after 1, 4, 16, 64, 256 and 1,024 days.</summary>
    [DataMember(Order = 1)]
    public float[] AddedAh { get; init; } = [];

    public static MarginGrowth Of(Func<TimeSpan, double> addedAh) => new() { AddedAh = Array.ConvertAll(Days, days => (float)addedAh(TimeSpan.FromDays(days))) };

    public double After(TimeSpan away)
    {
        var (fromDays, fromAh) = (0.0, 0.0);
        foreach (var (days, ah) in Days.Zip(AddedAh))
        {
            if (away.TotalDays <= days)
                return double.Lerp(fromAh, ah, (away.TotalDays - fromDays) / (days - fromDays));
            (fromDays, fromAh) = (days, ah);
        }

        return fromAh;
    }
}
