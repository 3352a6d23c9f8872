using System.Diagnostics;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>The time from asking for a pack that is away to its answer, for which its actor starts and recovers.</summary>
internal static class RecoveryTime
{
    private const int Recoveries = 300;

    // Half-way between two snapshots, as on average.
    private const int EventsAfterSnapshot = 100;

    public static async IAsyncEnumerable<Row> MeasureAsync(Scratch scratch)
    {
        // The year has a tenth of the updates, so that it is quick to make.
        var (day, year) = (scratch.NewFolder(), scratch.NewFolder());
        var dayId = await LiveAsync(day, TimeSpan.FromDays(1), slowdown: 1);
        var yearId = await LiveAsync(year, TimeSpan.FromDays(365), slowdown: 10);

        await using var young = await LiveSystem.StartStationAsync(new SimulatedRig(TimeProvider.System), day);
        await using var old = await LiveSystem.StartStationAsync(new SimulatedRig(TimeProvider.System), year);
        var (days, years) = (new List<double>(), new List<double>());
        for (var turn = 0; turn < Recoveries; turn++)
        {
            days.Add(await RecoverAsync(young, dayId));
            years.Add(await RecoverAsync(old, yearId));
        }

        yield return Row.Compare("Recovering a pack with a year of history", years.Order().ElementAt(Recoveries / 2), "With a day", days.Order().ElementAt(Recoveries / 2), "ms", most: 1.5);
    }

    private static async Task<string> LiveAsync(string folder, TimeSpan time, int slowdown)
    {
        var (rig, update) = (new SimulatedRig(new VirtualClock()), TimeSpan.FromMinutes(slowdown));
        rig.AddBay("A", rig.AddHdqLine("line"), "bq26220", LiveSystem.Cell).Insert(LiveSystem.WorkingCell(rig.Clock, new Random(1)));
        var station = await VirtualStation.StartAsync(rig, Configure, folder);
        station.Run(time);
        while (Scratch.Query(folder, "SELECT (SELECT max(sequence_number) FROM journal) - max(sequence_number) FROM snapshot") is < EventsAfterSnapshot or > EventsAfterSnapshot + 3)
            station.Run(update);
        var id = station.Packs[0].Id;
        await station.CrashAsync();
        return id;

        // This only prepares the file, so it need not wait for the disk.
        void Configure(GaugeActorsOptions options)
        {
            options.Timers.Update = options.Timers.Presence = options.Timers.VoltageCheck = update;
            options.Timers.Maintenance *= slowdown;
            options.Journal.AfterOpening = () => "PRAGMA synchronous=OFF";
        }
    }

    private static async Task<double> RecoverAsync(LiveSystem system, string id)
    {
        // A pack that is away stops once it has answered.
        await Task.Delay(2);
        var watch = Stopwatch.StartNew();
        return await system.Station.GetPackAsync(id) is { SocPercent: not null } ? watch.Elapsed.TotalMilliseconds : throw new InvalidOperationException($"Pack {id} was not recovered.");
    }
}
