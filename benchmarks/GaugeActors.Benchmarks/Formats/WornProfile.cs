using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Formats;

/// <summary>A profile with stages of wear, from a simulated cell that loses 3 % of its capacity in each of twelve cycles.</summary>
internal static class WornProfile
{
    public static CellProfile Fit()
    {
        var clock = new VirtualClock();
        var (cell, rows) = (new ModelCell(clock, charge: 0.01), new List<LogRow>());
        for (var cycle = 1; cycle <= 12; cycle++)
        {
            cell.StartCharge(1);
            LogWhile(() => cell.CurrentA > 0);
            cell.Draw(1);
            LogWhile(() => cell.CurrentA < 0 && cell.VoltageV > SimulatedRig.DefaultCell.EmptyVoltage);
            cell.Fade(Math.Pow(0.97, cycle), Math.Pow(1.03, cycle));
        }

        var fitter = new ProfileFitter(SimulatedRig.DefaultCell);
        fitter.Add("life", rows);
        return fitter.Fit("worn").Profile;

        void LogWhile(Func<bool> goesOn)
        {
            do
            {
                clock.Advance(TimeSpan.FromSeconds(30));
                cell.CatchUp();
                rows.Add(new LogRow(clock.Elapsed.TotalSeconds, cell.CurrentA, cell.VoltageV, 25));
            }
            while (goesOn());
        }
    }
}
