using System.Globalization;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Reports;

/// <summary>The unit and the decimals in which a cell's charges are written, which suit its capacity.</summary>
internal readonly record struct ChargeUnit(double CapacityAh)
{
    public double PerAh => CapacityAh < 0.001 ? 1e6 : 1;

    public string CurrentName => PerAh == 1 ? "A" : "µA";

    public string Name => $"{CurrentName}h";

    // To about a ten-thousandth of the capacity.
    private int Decimals => Figures.Magnitude(PerAh * CapacityAh) is var magnitude && magnitude < 0 ? 3 - magnitude : Math.Max(1, 4 - magnitude);

    public bool IsZero(double ah) => Math.Round(PerAh * ah, Decimals) == 0;

    /// <summary>A charge without its unit. An estimate gets one decimal fewer than a count.</summary>
    public string Number(double? ah, bool isEstimate = false)
    {
        var decimals = Decimals - (isEstimate ? 1 : 0);
        return ah is null ? "unknown" : (Math.Round(PerAh * ah.Value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture);
    }

    public string Text(double? ah, bool isEstimate = false) => $"{Number(ah, isEstimate)} {Name}";
}
