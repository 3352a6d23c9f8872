using GaugeActors.Devices;
using GaugeActors.Gauging;

namespace GaugeActors.Packs;

/// <summary>What the gauge is told of the time between two readings.</summary>
internal static class Intervals
{
    // The totals keep what the chip counted. The gauge gets that less the sensor's offset.
    public static Sample WithCharge(in Sample sample, TimeSpan elapsed, double chargedAh, double dischargedAh, double offsetA)
    {
        var netAh = chargedAh - dischargedAh - offsetA * elapsed.TotalHours;
        var bothWaysAh = Math.Max(0, Math.Min(chargedAh, dischargedAh));
        return sample with { Elapsed = elapsed, ChargedAh = bothWaysAh + Math.Max(netAh, 0), DischargedAh = bothWaysAh + Math.Max(-netAh, 0) };
    }

    public static double SelfDischargeHours(Counters? before, Reading reading, TimeSpan elapsed) =>
        (before?.SelfDischarge, reading.Counters?.SelfDischarge) is ({ } from, { } to)
            ? to >= from ? to - from : Math.Min(to, Math.Ceiling(elapsed.TotalHours * Gauge.SelfDischargeWeight(double.MaxValue)))
            : elapsed.TotalHours * Gauge.SelfDischargeWeight(reading.TemperatureC ?? 25);
}
