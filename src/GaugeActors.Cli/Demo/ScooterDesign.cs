using GaugeActors.Gauging;

namespace GaugeActors.Cli.Demo;

/// <summary>What a station is told of the demo's packs: the label's figures and a fitted profile, as a user would give them.</summary>
internal static class ScooterDesign
{
    public const double ChargerA = 10, SenseMilliohms = 3;

    /// <summary>
    /// A 48 V pack of 13 cells in series and 8 in parallel. The profile comes from <c>fit</c>, on cycler logs of other specimens of the
    /// simulated cell; the benchmarks' <c>demo-profile</c> makes it again.
    /// </summary>
    public static Cell Cell { get; } = ReadProfile().Cell with { CapacityAh = 20, TaperCurrentA = 1, Series = 13, LoadA = 10 };

    private static CellProfile ReadProfile()
    {
        using var text = new StreamReader(typeof(ScooterDesign).Assembly.GetManifestResourceStream("demo-cell.json")!);
        return CellProfile.Parse(text.ReadToEnd());
    }
}
