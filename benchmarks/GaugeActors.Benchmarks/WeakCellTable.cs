using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks;

/// <summary>The error in remaining charge on packs of unlike cells, with their voltages and without.</summary>
internal static class WeakCellTable
{
    public static IReadOnlyDictionary<string, Action<ModelCell>> Packs { get; } = new OrderedDictionary<string, Action<ModelCell>>
    {
        ["Cell 5 is 10 % low"] = pack => pack.SetCell(5, chargeShift: -0.1),
        ["Cell 9 is 10 % small"] = pack => pack.SetCell(9, capacityShare: 0.9),
        ["Cells alike"] = _ => { },
        ["Healthy, within 1.5 %"] = pack => Scatter(pack, seed: 1),
        ["Cell 1 is 6 % low"] = pack => pack.SetCell(1, chargeShift: -0.06),
        ["Cell 13 is 25 % low"] = pack => pack.SetCell(13, chargeShift: -0.25),
        ["Cell 2 is 25 % small, with 1.5 times the resistance"] = pack => pack.SetCell(2, capacityShare: 0.75, resistanceFactor: 1.5),
        ["Cell 4 is 10 % small, level at half"] = pack => pack.SetCell(4, chargeShift: 0.055, capacityShare: 0.9),
        ["Cell 7 is 10 % high"] = pack => pack.SetCell(7, chargeShift: 0.1),
        ["Cell 3 is 8 % low, and 11 is 15 % small"] = pack =>
        {
            pack.SetCell(3, chargeShift: -0.08);
            pack.SetCell(11, capacityShare: 0.85);
        },
        ["Cell 6 has twice the resistance"] = pack => pack.SetCell(6, resistanceFactor: 2),
    };

    /// <summary>Four partial charges, with the pack used unseen between them.</summary>
    public static PackRun Charges(PackRun run) => run.Visit(0.2, minutes: 60).Visit(0.4, minutes: 45).Visit(0.1, minutes: 80).Visit(0.3, minutes: 50);

    public static PackRun Cycles(PackRun run) => run.Visit(0.5, minutes: 150).Discharge().Charge(minutes: 200).Discharge();

    /// <summary>Gives each cell up to 1.5 % more or less charge and capacity, and up to 15 % more or less resistance.</summary>
    public static void Scatter(ModelCell pack, int seed)
    {
        var random = new Random(seed);
        double Within(double limit) => limit * (2 * random.NextDouble() - 1);
        for (var number = 1; number <= pack.Series; number++)
            pack.SetCell(number, Within(0.015), 1 + Within(0.015), 1 + Within(0.15));
    }

    public static void Write(string? cells, TextWriter output)
    {
        output.WriteLine("| Pack | Gauge | Poll | Charges alone | Taken as balanced | Full cycles | Taken as balanced | Named after the charges | After the cycles |");
        output.WriteLine("|---|---|---|---|---|---|---|---|---|");
        foreach (var name in Packs.Keys)
            WriteSimulated(name, "fitted", PackRun.Fitted, 60, output);
        foreach (var name in Packs.Keys.Take(3))
            WriteSimulated(name, "fitted", PackRun.Fitted, 1, output);
        foreach (var name in Packs.Keys.Take(4))
            WriteSimulated(name, "generic", SimulatedRig.DefaultCell with { Method = GaugingMethod.Model }, 60, output);
        foreach (var name in Packs.Keys.Take(4))
            WriteSimulated(name, "counting", SimulatedRig.DefaultCell, 60, output);
        if (cells is null)
            return;

        output.WriteLine("\n| Log | Pack | With cell voltages | Taken as balanced | Named |\n|---|---|---|---|---|");
        (DataSet Set, string Log, int Sign)[] logs =
        [
            (DataSet.Panasonic, "25C_c20_discharge_charge", 1), (DataSet.Panasonic, "25C_1c_new_1", -1),
            (DataSet.A123, "25C_c30_charge", 1), (DataSet.A123, "25C_c30_discharge", -1),
        ];
        foreach (var (set, log, sign) in logs)
        {
            var (design, curve) = (CellProfile.Shipped(set.Name)!.Cell, Curve(LabLog.Read(Path.Combine(cells, set.Folder, $"{log}.csv")), sign));
            foreach (var (name, shift, share) in (ReadOnlySpan<(string, double, double)>)[("alike", 0, 1), ("cell 5 low", 0.1, 1), ("cell 5 small", 0, 0.9)])
            {
                var (seen, unseen) = (Play(design, curve, shift, share, seesCells: true), Play(design, curve, shift, share, seesCells: false));
                output.WriteLine($"| {set.Name}, {(sign > 0 ? "charge" : "discharge")} | {name} | {Score(seen.Errors)} | {Score(unseen.Errors)} | {Named(seen.Last)} |");
            }
        }
    }

    /// <summary>Plays a steady charge or discharge through a pack whose cells all follow one curve, with cell 5 at another place on it.</summary>
    public static (List<double> Errors, Estimate Last) Play(Cell design, SteadyCurve curve, double shift, double capacityShare, bool seesCells, double until = 1)
    {
        var (gauge, monitor, errors) = (new Gauge(design with { Series = PackRun.Series }), new CellMonitor(PackRun.Series, seed: 1), new List<double>());
        var (range, stepAh, state) = ((1 - shift) * capacityShare, curve.CurrentA / 60, (GaugeState?)null);
        for (var passed = 0.0; passed <= until * range; passed += Math.Abs(stepAh) / curve.CapacityAh)
        {
            var depth = stepAh > 0 ? range - passed : passed;
            var volts = Enumerable.Range(1, PackRun.Series).Select(number => curve.VoltageAt(number == 5 ? shift + depth / capacityShare : depth)).ToList();
            var sample = new Sample { CurrentA = curve.CurrentA, VoltageV = volts.Sum(), CellVoltagesV = seesCells ? monitor.Read(volts) : null, TemperatureC = 25 };
            state = state is null
                ? gauge.Initialise(sample).State
                : gauge.Update(state, sample with { Elapsed = TimeSpan.FromMinutes(1), ChargedAh = Math.Max(stepAh, 0), DischargedAh = Math.Max(-stepAh, 0) }).State;
            errors.Add(100 * (gauge.AtLoad(state, Math.Abs(curve.CurrentA))!.Value.RemainingAh - (range - depth) * curve.CapacityAh) / design.CapacityAh);
        }

        return (errors, state!.Estimate!);
    }

    private static SteadyCurve Curve(LabLog log, int sign)
    {
        var rows = log.Rows.Zip(log.ReferenceAh, (row, ah) => (Row: row, Ah: ah))
            .SkipWhile(row => sign * row.Row.CurrentA < 0.01).TakeWhile(row => sign * row.Row.CurrentA >= 0.01).ToList();
        var currentA = rows[rows.Count / 2].Row.CurrentA;
        rows = [.. rows.DistinctBy(row => row.Ah).OrderByDescending(row => row.Ah)];
        var capacityAh = rows[0].Ah - rows[^1].Ah;
        var (depths, volts) = (rows.Select(row => (rows[0].Ah - row.Ah) / capacityAh).ToArray(), rows.Select(row => row.Row.VoltageV).ToArray());
        return new SteadyCurve(currentA, capacityAh, depth => Gauging.Profiles.TablePosition.Within(depths, depth).Of(volts));
    }

    private static void WriteSimulated(string name, string gauge, Cell design, double poll, TextWriter output)
    {
        PackRun Run(bool seesCells) => new(design, Packs[name], poll) { SeesCells = seesCells };
        var (charges, cycles) = (Charges(Run(true)), Cycles(Run(true)));
        output.WriteLine($"| {name} | {gauge} | {poll} s | {Score(charges.Errors)} | {Score(Charges(Run(false)).Errors)} | {Score(cycles.Errors)} "
            + $"| {Score(Cycles(Run(false)).Errors)} | {Named(charges.State.Estimate!)} | {Named(cycles.State.Estimate!)} |");
    }

    private static string Score(List<double> errors) => $"{errors.Average(Math.Abs):F1} / {errors.Max(Math.Abs):F1}";

    private static string Named(Estimate estimate) => estimate.WeakCell is { } weak ? $"{weak.Number}, {weak.Cause}, {weak.LossPercent} %" : "none";
}

/// <summary>A cell's voltage at one steady current, by depth from 0 to 1.</summary>
internal sealed record SteadyCurve(double CurrentA, double CapacityAh, Func<double, double> VoltageAt);
