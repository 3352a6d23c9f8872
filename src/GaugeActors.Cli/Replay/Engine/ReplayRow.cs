using GaugeActors.Gauging;

namespace GaugeActors.Cli.Replay;

/// <summary>What the gauge said at one poll.</summary>
internal sealed record ReplayRow(double TimeS, PackStatus Pack, double NetAh, IReadOnlyList<Finding> Findings)
{
    public const string Header =
        "time_s,voltage_v,current_a,temperature_c,net_ah,depth_ah,depth_margin_ah,remaining_ah,full_ah,soc_percent,capacity_ah,cycle_count,model_voltage_v,full_margin_ah,seconds_to_full";

    public string ToCsv() => string.Create(
        System.Globalization.CultureInfo.InvariantCulture,
        $"{TimeS:0.######},{Pack.VoltageV:F4},{Pack.CurrentA:F5},{Pack.TemperatureC:F2},{NetAh:F7},{Pack.DepthAh:F6},{Pack.DepthMarginAh:F6},"
        + $"{Pack.RemainingAh:F6},{Pack.FullAh:F6},{Pack.SocPercent:F3},{Pack.CapacityAh:F6},{Pack.CycleCount},{Pack.ModelVoltageV:F4},"
        + $"{Pack.FullMarginAh:F6},{Pack.SecondsToFull:F0}");
}
