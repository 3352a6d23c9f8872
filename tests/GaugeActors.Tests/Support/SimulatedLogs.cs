using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Support;

/// <summary>Logs of the simulator's cell, which shares nothing with the gauge's model, and a profile fitted to them.</summary>
internal static class SimulatedLogs
{
    private static readonly Lazy<CellProfile> Fitted = new(() => Fit(Slow(), Drive(1), Drive(2, celsius: 5), Drive(3, celsius: 42), Charge()).Profile);

    public static CellProfile Profile => Fitted.Value;

    public static FitResult Fit(params List<LogRow>[] logs)
    {
        var fitter = new ProfileFitter(SimulatedRig.DefaultCell);
        foreach (var (index, log) in logs.Index())
            fitter.Add($"log{index}", log);
        return fitter.Fit("simulated");
    }

    public static List<LogRow> Slow() => Record(charge: 0.993, celsius: 25, seconds: 60, (cell, _) => cell.Draw(0.1));

    /// <summary>A load that changes every 20 s, up to 1.5C, from full to 2.9 V.</summary>
    public static List<LogRow> Drive(int seed, double celsius = 25, double charge = 0.993)
    {
        var random = new Random(seed);
        return Record(charge, celsius, seconds: 4, (cell, step) =>
        {
            if (step % 5 == 0)
                cell.Draw(3 * Math.Pow(random.NextDouble(), 2));
        });
    }

    /// <summary>A charge at C/2, which all but stops for 20 minutes of each of its first four 40.</summary>
    public static List<LogRow> Charge() => Record(charge: 0.02, celsius: 25, seconds: 10, (cell, step) =>
    {
        if (step <= 960 && step % 120 == 0)
            cell.StartCharge(step / 120 % 2 == 1 ? 0.051 : 1);
    });

    public static string ToCsv(IEnumerable<LogRow> rows) => "time_s,current_a,voltage_v,temperature_c\n"
        + string.Concat(rows.Select(row => FormattableString.Invariant($"{row.TimeS},{row.CurrentA},{row.VoltageV},{row.TemperatureC}\n")));

    private static List<LogRow> Record(double charge, double celsius, double seconds, Action<ModelCell, int> act)
    {
        var clock = new VirtualClock();
        var cell = new ModelCell(clock, charge: charge);
        cell.SetTemperature(celsius);
        List<LogRow> rows = [new(0, 0, cell.VoltageV, celsius)];
        do
        {
            act(cell, rows.Count - 1);
            clock.Advance(Seconds(seconds));
            cell.CatchUp();
            rows.Add(new LogRow(clock.Elapsed.TotalSeconds, cell.CurrentA, cell.VoltageV, celsius));
        }
        while (cell.CurrentA > 0 || (cell.CurrentA < 0 && cell.VoltageV > 2.9));
        return rows;
    }
}
