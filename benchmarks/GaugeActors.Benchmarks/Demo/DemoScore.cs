using GaugeActors.Cli.Demo;
using GaugeActors.Simulation;
using GaugeActors.Web.Monitoring;
using static System.FormattableString;

namespace GaugeActors.Benchmarks.Demo;

/// <summary>One figure's errors against the truth, each with the margin that was stated for it.</summary>
internal sealed class Errors(string name)
{
    private readonly List<(double Error, double Margin)> _all = [];

    public int Count => _all.Count;

    public double Mean => _all.Average(each => each.Error);

    public double MeanMargin => _all.Average(each => each.Margin);

    public double CoveredShare => _all.Average(each => each.Error <= each.Margin ? 1 : 0);

    public void Add(double? shown, double truth, double? margin) => _all.Add((Math.Abs(shown!.Value - truth), margin!.Value));

    public override string ToString() => Invariant($"| {name} | {Count} | {Mean:F1} | {_all.Max(each => each.Error):F1} | {MeanMargin:F1} | {100 * CoveredShare:F1} % |");
}

/// <summary>Holds what the demo's station shows to what its simulated packs would really deliver.</summary>
internal sealed class DemoScore
{
    private static readonly TimeSpan SampleEvery = TimeSpan.FromMinutes(5);

    private readonly VirtualDemo _demo;
    private readonly Dictionary<string, DateTimeOffset> _sampledAt = [];
    private readonly HashSet<string> _scored = [];

    public DemoScore(VirtualDemo demo)
    {
        _demo = demo;
        demo.Station.Updated += update => See(update.Pack);
        demo.SwapStepped += See;
    }

    public Errors Charge { get; } = new("State of charge, points");

    public Errors Health { get; } = new("Health, once learned, points");

    public Errors WeakPacksHealth { get; } = new("The same, of the pack with a weak cell");

    public Errors FullCharge { get; } = new("Full charge, learned or not, % of design");

    public Errors EnergyIn { get; } = new("Energy of a pack taken in, Wh");

    public Errors EnergyOut { get; } = new("Energy of a pack handed out, Wh");

    public static async Task WriteAsync(int hours, TextWriter output)
    {
        await using var demo = await VirtualDemo.StartAsync();
        var (score, leastReady) = (new DemoScore(demo), int.MaxValue);
        for (var minute = 0; minute < 60 * hours; minute++)
        {
            demo.Watch(realSeconds: 1);
            leastReady = Math.Min(leastReady, demo.Station.Packs.Count(pack => pack.IsReady));
        }

        output.WriteLine("| Figure | Samples | Mean error | Worst | Mean margin | Margin covers |\n|---|--:|--:|--:|--:|--:|");
        foreach (var row in new[] { score.Charge, score.Health, score.WeakPacksHealth, score.FullCharge, score.EnergyIn, score.EnergyOut }.Where(row => row.Count > 0))
            output.WriteLine(row);
        var (completed, handedOut) = (demo.Swaps.Count(swap => swap.State == SwapState.Completed), demo.Swaps.SelectMany(swap => swap.PacksOut).DistinctBy(pack => pack.PackId).Count());
        output.WriteLine(Invariant($"\n{completed} of {demo.Swaps.Count} swaps completed, and handed out {handedOut} of {demo.Demo.Packs.All.Count} packs. At least {leastReady} were always ready."));
    }

    // What a copy of the pack delivers at the stated load, until its lowest cell is at the empty voltage.
    private static (double Ah, double Wh) Deliverable(ScooterPack pack, bool fromFull)
    {
        var (clock, design) = (new VirtualClock(), ScooterDesign.Cell);
        var copy = new ScooterPack(pack.ToRecord() with { Charge = fromFull ? 0.9 : pack.Charge }, clock).Cell;
        copy.SetTemperature(pack.Cell.TemperatureC);
        void Pass(double seconds)
        {
            clock.Advance(TimeSpan.FromSeconds(seconds));
            copy.CatchUp();
        }

        if (fromFull)
        {
            copy.StartCharge(ScooterDesign.ChargerA);
            do
                Pass(10);
            while (copy.CurrentA > design.TaperCurrentA);
        }

        var (ah, wh, loadA) = (0.0, 0.0, design.LoadA!.Value);
        copy.Draw(loadA);
        for (var lowestV = copy.CellVoltagesV.Min(); lowestV > design.EmptyVoltage; lowestV = copy.CellVoltagesV.Min())
        {
            var seconds = lowestV > design.EmptyVoltage + 0.35 ? 60.0 : 5;
            Pass(seconds);
            (ah, wh) = (ah + loadA * seconds / 3600, wh + copy.VoltageV * loadA * seconds / 3600);
        }

        return (ah, wh);
    }

    private void See(PackStatus shown)
    {
        if (shown is not { Stale: false, MeasuredAt: { } at } || at - _sampledAt.GetValueOrDefault(shown.Id) < SampleEvery || _demo.PackIn(shown.Bay) is not { } pack)
            return;
        _sampledAt[shown.Id] = at;
        var (fullAh, designAh) = (Deliverable(pack, fromFull: true).Ah, ScooterDesign.Cell.CapacityAh);
        Charge.Add(shown.SocPercent, Math.Min(100, 100 * Deliverable(pack, fromFull: false).Ah / fullAh), shown.MarginPercent);
        FullCharge.Add(100 * shown.FullAh / designAh, 100 * fullAh / designAh, 100 * shown.FullMarginAh / designAh);
        if (HealthFigure.Of(shown) is { } health)
            (pack.Defect == Defect.WeakCell ? WeakPacksHealth : Health).Add(health.Percent, 100 * pack.Health, 100 * shown.FullMarginAh / designAh);
    }

    // A pack's figures are recorded as it is accepted, and as it is about to be taken.
    private void See(SwapStatus swap)
    {
        foreach (var taken in swap.PacksIn.Where(taken => _scored.Add($"{swap.Id} in {taken.Bay}")))
            EnergyIn.Add(taken.RemainingWh, Deliverable(_demo.PackIn(taken.Bay)!, fromFull: false).Wh, taken.MarginWh);
        foreach (var given in swap.PacksOut.Where(given => _scored.Add($"{swap.Id} out {given.Bay}")))
            EnergyOut.Add(given.RemainingWh, Deliverable(_demo.Demo.Packs.All.Last(pack => pack.LastBay == given.Bay), fromFull: false).Wh, given.MarginWh);
    }
}
