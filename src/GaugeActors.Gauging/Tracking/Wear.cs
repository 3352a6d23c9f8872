using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Tracking;

/// <summary>Cycles and the highest temperature.</summary>
[DataContract]
internal readonly record struct Wear
{
    [DataMember(Order = 1)]
    public int CycleCount { get; init; }

    /// <summary>Kept through a full charge, or shallow cycles would never count.</summary>
    [DataMember(Order = 2)]
    public double CycleProgressAh { get; init; }

    [DataMember(Order = 3)]
    public double? MaxTemperatureC { get; init; }

    public static Wear From(SavedVariables? saved) =>
        saved is null ? default : new() { CycleCount = saved.CycleCount, CycleProgressAh = saved.CycleProgressAh, MaxTemperatureC = saved.MaxTemperatureC };

    public Wear WithTemperature(double? temperatureC) =>
        temperatureC is null || temperatureC <= MaxTemperatureC ? this : this with { MaxTemperatureC = temperatureC };

    public Wear Merge(Wear other) => (other.CycleCount >= CycleCount ? other : this).WithTemperature(MaxTemperatureC).WithTemperature(other.MaxTemperatureC);

    public Wear Discharge(double ah, double cycleAh, ref Findings findings)
    {
        var progress = CycleProgressAh + ah;
        var cycles = (int)(progress / cycleAh);
        if (cycles > 0)
            findings.Add(FindingKind.CycleCounted, $"Completed cycle {CycleCount + cycles}.");
        return this with { CycleCount = CycleCount + cycles, CycleProgressAh = progress - cycles * cycleAh };
    }
}
