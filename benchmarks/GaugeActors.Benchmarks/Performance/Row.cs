namespace GaugeActors.Benchmarks.Performance;

/// <summary>A line of the table: a figure, what it is held against, and whether it reaches its target.</summary>
internal sealed record Row(string Figure, string Measured, string Baseline = "", string Ratio = "", string Target = "", bool IsMet = true)
{
    public const string Header = "| Figure | Measured | Baseline | Ratio | Target |\n|---|--:|---|--:|---|";

    public static Row Compare(string figure, double measured, string baseline, double against, string unit, double? least = null, double? most = null)
    {
        var ratio = measured / against;
        var target = least is not null ? $"≥ {least}×" : most is not null ? $"≤ {most}×" : "";
        return new Row(figure, Show(measured, unit), $"{baseline}: {Show(against, unit)}", $"{ratio:F2}×", target, !(ratio < least || ratio > most));
    }

    public static Row Of(string figure, double measured, string unit, double? most = null) =>
        new(figure, Show(measured, unit), Target: most is null ? "" : $"≤ {most} {unit}".TrimEnd(), IsMet: !(measured > most));

    public override string ToString() => $"| {Figure} | {Measured} | {Baseline} | {Ratio} | {Target}{(IsMet ? "" : " **missed**")} |";

    private static string Show(double value, string unit) => $"{value.ToString(value >= 100 ? "N0" : "G3", null)} {unit}".TrimEnd();
}
