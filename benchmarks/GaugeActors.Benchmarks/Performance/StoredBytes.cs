using System.Globalization;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>What the journal costs the disk: its size, and the bytes written to it.</summary>
internal static class StoredBytes
{
    private const int Packs = 64, BaysPerBus = 16;

    /// <summary>Real logs through <c>replay --poll 60 --data</c>, gauged by the model.</summary>
    public static async IAsyncEnumerable<Row> PerUpdateAsync(Scratch scratch)
    {
        var cells = Path.Combine(Environment.GetEnvironmentVariable("GAUGEACTORS_DATA") ?? Path.Combine("..", "shared"), "cells");
        if (!Directory.Exists(cells))
        {
            yield return new Row("Journal for an update", $"not measured: there is no folder {cells}");
            yield break;
        }

        (string Log, string[] Cell)[] replays =
        [
            .. Directory.GetFiles(Path.Combine(cells, DataSet.Panasonic.Folder), "*_cycling_*").Order(StringComparer.Ordinal).Select(log => (log, new[] { "--cell", DataSet.Panasonic.Name })),
            (Path.Combine(cells, "nasa_b0005", "ageing_4.csv"), ["--cell", "generic-nmc", "--capacity", "2", "--empty-voltage", "2.7"]),
        ];
        foreach (var (log, cell) in replays)
        {
            var folder = scratch.NewFolder();
            if (await Cli.Commands.RunAsync(["replay", log, .. cell, "--poll", "60", "--data", folder], new Cli.Terminal(TextWriter.Null, TextWriter.Null)) != 0)
                throw new InvalidOperationException($"{log} could not be replayed.");

            // Only the updates that are still in the journal are counted, though a log of over a week leaves thinned history in the file too.
            var updates = Scratch.Query(folder, "SELECT count(*) FROM journal WHERE manifest IN ('g', 'u')");
            yield return Row.Of($"Journal for an update, of {updates:N0} from `{Path.GetFileName(log)}`", (double)Size(folder) / updates, "B", most: 300);
        }
    }

    /// <summary>Three days of a pack of 16 cells, one of them weak, with three temperatures; and of a single cell.</summary>
    public static async IAsyncEnumerable<Row> PerUpdateOfManyCellsAsync(Scratch scratch)
    {
        var (one, sixteen) = (await MeasureAsync(1), await MeasureAsync(16));
        yield return Row.Of($"More journal for an update with 16 cells than the {one:F0} B of one", sixteen - one, "B", most: 100);

        async Task<double> MeasureAsync(int series)
        {
            var (rig, folder) = (new SimulatedRig(new VirtualClock()), scratch.NewFolder());
            var (bay, cell) = (rig.AddBay("A", rig.AddI2cBus("i2c"), "ina228", LiveSystem.Cell with { Series = series }), new ModelCell(rig.Clock, series: series));
            if (series > 1)
                cell.SetCell(5, chargeShift: -0.1);
            bay.Insert(cell);
            cell.Follow(new Routine(0.7, 1, TimeSpan.FromMinutes(20)));
            await using var station = await VirtualStation.StartAsync(rig, options => CellByCellDriver.Use(options, bay, showsCells: series > 1), folder);
            station.Run(TimeSpan.FromDays(3));
            return (double)Size(folder) / Scratch.Query(folder, "SELECT count(*) FROM journal WHERE manifest IN ('g', 'u')");
        }
    }

    /// <summary>The last two days are measured, by when each day also thins and deletes as much as it adds.</summary>
    public static async IAsyncEnumerable<Row> WrittenInADayAsync(Scratch scratch)
    {
        const int DaysBefore = 11, Days = 2;
        var (folder, pragma) = (scratch.NewFolder(), "PRAGMA synchronous=OFF");
        await using var station = await StartAsync(Packs, folder, () => pragma);
        station.Run(TimeSpan.FromDays(DaysBefore));

        pragma = "";
        station.Run(TimeSpan.FromHours(6));
        var (events, handed, written) = (Scratch.Events(folder), ProcessIo("wchar"), ProcessIo("write_bytes"));
        station.Run(TimeSpan.FromDays(Days));
        yield return Row.Of($"Written to disk in a day by {Packs} working packs", (ProcessIo("write_bytes") - written) / 1e6 / Days, "MB", most: 300);
        yield return Row.Of("Of that, handed to the system by SQLite", (ProcessIo("wchar") - handed) / 1e6 / Days, "MB");
        yield return Row.Of("Their events in that day", (double)(Scratch.Events(folder) - events) / Days, "");
    }

    /// <summary>Whether packs whose readings take time on their wires still share commits, as the day above has them do.</summary>
    public static async IAsyncEnumerable<Row> OnTimedWiresAsync(Scratch scratch)
    {
        const int Rounds = 2;
        var (update, folder) = (TimeSpan.FromSeconds(60), scratch.NewFolder());
        await using var station = await WiredStation.StartAsync("bq26220", Packs / BaysPerBus, folder, timers => timers.Update = update);
        var (events, written) = (Scratch.Events(folder), ProcessIo("write_bytes"));
        await Task.Delay((Rounds + 0.25) * update);
        yield return Row.Of("Written for an update in real time, on four timed HDQ lines", (double)(ProcessIo("write_bytes") - written) / (Scratch.Events(folder) - events), "B");
    }

    public static async IAsyncEnumerable<Row> AfterAYearAsync(Scratch scratch)
    {
        var folder = scratch.NewFolder();
        await using var station = await StartAsync(1, folder, () => "PRAGMA synchronous=OFF");
        station.Run(TimeSpan.FromDays(365));
        yield return Row.Of($"A pack's journal after a working year, of {station.Packs[0].CycleCount:N0} cycles", Size(folder) / 1e6, "MB", most: 10);
        yield return Row.Of("Of that, its thinned history", Scratch.Query(folder, "SELECT sum(length(snapshot)) FROM snapshot WHERE manifest = 'h'") / 1e6, "MB");
    }

    private static Task<VirtualStation> StartAsync(int packs, string folder, Func<string> pragma)
    {
        var (rig, random) = (new SimulatedRig(new VirtualClock()), new Random(1));
        foreach (var indexes in Enumerable.Range(0, packs).Chunk(BaysPerBus))
        {
            var bus = rig.AddHdqLine($"line{indexes[0]}");
            foreach (var index in indexes)
                rig.AddBay($"{index}", bus, "bq26220", LiveSystem.Cell).Insert(LiveSystem.WorkingCell(rig.Clock, random));
        }

        // Probes and voltage checks store nothing, and would only slow the simulation.
        return VirtualStation.StartAsync(rig, options => (options.Timers.Presence, options.Timers.VoltageCheck, options.Journal.AfterOpening) = (TimeSpan.FromHours(1), TimeSpan.FromHours(1), pragma), folder);
    }

    private static long Size(string folder) => Scratch.Query(folder, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size");

    // Linux's count for this process. "write_bytes" is in whole pages of its cache, as they go to the disk.
    private static long ProcessIo(string name) =>
        long.Parse(File.ReadLines("/proc/self/io").First(line => line.StartsWith($"{name}:", StringComparison.Ordinal))[(name.Length + 1)..], CultureInfo.InvariantCulture);
}
