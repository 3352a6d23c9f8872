using System.Globalization;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Replay;

/// <summary>What the gauge said at one poll.</summary>
internal sealed record ReplayRow(double TimeS, PackStatus Pack, double NetAh, IReadOnlyList<Finding> Findings)
{
    public const string Header =
        "time_s,voltage_v,current_a,temperature_c,net_ah,depth_ah,depth_margin_ah,remaining_ah,full_ah,soc_percent,capacity_ah,cycle_count,model_voltage_v,full_margin_ah,seconds_to_full";

    private static readonly string[] FixedPoint = [.. Enumerable.Range(0, 16).Select(decimals => $"F{decimals}")];

    /// <summary>A small cell's currents and charges get more decimals.</summary>
    public string ToCsv(double capacityAh)
    {
        var more = Math.Max(0, -1 - Figures.Magnitude(capacityAh));
        string Fixed(double? value, int decimals) => value?.ToString(FixedPoint[decimals + more], CultureInfo.InvariantCulture) ?? "";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{TimeS:0.######},{Pack.VoltageV:F4},{Fixed(Pack.CurrentA, 5)},{Pack.TemperatureC:F2},{Fixed(NetAh, 7)},{Fixed(Pack.DepthAh, 6)},{Fixed(Pack.DepthMarginAh, 6)},"
            + $"{Fixed(Pack.RemainingAh, 6)},{Fixed(Pack.FullAh, 6)},{Pack.SocPercent:F3},{Fixed(Pack.CapacityAh, 6)},{Pack.CycleCount},{Pack.ModelVoltageV:F4},"
            + $"{Fixed(Pack.FullMarginAh, 6)},{Pack.SecondsToFull:F0}");
    }
}
