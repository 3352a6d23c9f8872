global using GaugeActors.Tests.Support;
global using static GaugeActors.Tests.Support.Durations;

namespace GaugeActors.Tests.Support;

internal static class Durations
{
    public static TimeSpan Seconds(double count) => TimeSpan.FromSeconds(count);

    public static TimeSpan Minutes(double count) => TimeSpan.FromMinutes(count);

    public static TimeSpan Hours(double count) => TimeSpan.FromHours(count);
}
