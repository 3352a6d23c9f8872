using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Model;

/// <summary>Follows a rest until the voltage has settled enough to read as open-circuit.</summary>
[DataContract]
internal readonly record struct Relaxation
{
    // TI's test is under 4 µV a second. The window is long enough for a 2.44 mV converter to show that.
    private const double SettledVoltsPerSecond = 4e-6;
    private const double WindowSeconds = 600;
    private const double LongestWaitSeconds = 5 * 3600;

    [DataMember(Order = 1)]
    public double RestSeconds { get; init; }

    [DataMember(Order = 2)]
    public double WindowStartSeconds { get; init; }

    [DataMember(Order = 3)]
    public double? WindowStartV { get; init; }

    [DataMember(Order = 4)]
    public bool IsRelaxed { get; init; }

    public Relaxation Update(Flow flow, double seconds, double? cellV)
    {
        if (flow != Flow.Resting)
            return default;

        var next = this with { RestSeconds = RestSeconds + seconds };
        var window = next.RestSeconds - WindowStartSeconds;
        if (IsRelaxed || cellV is not { } volts || (WindowStartV is not null && window < WindowSeconds))
            return next;

        var settled = Math.Abs(volts - WindowStartV ?? double.MaxValue) <= SettledVoltsPerSecond * window || next.RestSeconds >= LongestWaitSeconds;
        return next with { IsRelaxed = settled, WindowStartSeconds = next.RestSeconds, WindowStartV = volts };
    }
}
