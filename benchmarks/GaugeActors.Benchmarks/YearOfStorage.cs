using GaugeActors.Simulation;
using static System.FormattableString;

namespace GaugeActors.Benchmarks;

/// <summary>Runs 16 hard-worked packs on a SQLite journal for a simulated year, and shows what that takes each month.</summary>
internal static class YearOfStorage
{
    private const int Packs = 16;

    public static async Task WriteAsync(TimeSpan update, TextWriter output)
    {
        var folder = Directory.CreateTempSubdirectory("gaugeactors-year");
        var rig = new SimulatedRig(new VirtualClock());
        var bus = rig.AddHdqLine("line");
        for (var index = 0; index < Packs; index++)
        {
            var cell = new ModelCell(rig.Clock, charge: 0.3 + 0.04 * index);
            cell.Follow(new Routine(0.3 + 0.02 * index, 0.5, TimeSpan.FromHours(2)));
            rig.AddBay(Invariant($"{index}"), bus, "bq26220").Insert(cell);
        }

        await output.WriteLineAsync("| Month | Cycles of one pack | File, MB | Heap, MB |\n|--:|--:|--:|--:|");
        await using (var station = await VirtualStation.StartAsync(
            rig, options => options.Timers.Update = options.Timers.Presence = options.Timers.VoltageCheck = update, folder.FullName))
        {
            for (var month = 1; month <= 12; month++)
            {
                station.Run(TimeSpan.FromDays(365.0 / 12));
                await output.WriteLineAsync(Invariant(
                    $"| {month} | {station.Packs[0].CycleCount} | {folder.GetFiles().Sum(file => file.Length) / 1e6:F1} | {GC.GetTotalMemory(forceFullCollection: true) / 1e6:F1} |"));
            }
        }

        folder.Delete(recursive: true);
    }
}
