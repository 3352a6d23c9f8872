using System.Globalization;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>What a day costs the disk, for one pack alone: each of its events then has a commit to itself, which is the worst case.</summary>
internal static class DailyBytes
{
    public static async IAsyncEnumerable<Row> MeasureAsync(Scratch scratch)
    {
        foreach (var (name, isWorking) in new[] { ("working", true), ("at rest", false) })
        {
            var (rig, folder) = (new SimulatedRig(new VirtualClock()), scratch.NewFolder());
            rig.AddBay("A", rig.AddHdqLine("line"), "bq26220", LiveSystem.Cell).Insert(isWorking ? LiveSystem.WorkingCell(rig.Clock, new Random(1)) : new ModelCell(rig.Clock, charge: 0.8));
            await using var station = await VirtualStation.StartAsync(rig, options => options.Timers.Presence = options.Timers.Update, folder);
            station.Run(TimeSpan.FromHours(6));

            // A resting pack would add less than a page in one day.
            var days = isWorking ? 1 : 20;
            var (events, size, written) = (Scratch.Events(folder), Size(folder), Written());
            station.Run(TimeSpan.FromDays(days));
            yield return Row.Of($"A pack's day, {name}: events", (double)(Scratch.Events(folder) - events) / days, "");
            yield return Row.Of("The journal grows by", (Size(folder) - size) / 1e3 / days, "kB");
            if (Written() - written is { } bytes)
                yield return Row.Of("Written to its files, log and indexes included", bytes / 1e3 / days, "kB");
        }
    }

    private static long Size(string folder) => Scratch.Query(folder, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size");

    // Only Linux says.
    private static long? Written() => !OperatingSystem.IsLinux() ? null
        : long.Parse(File.ReadLines("/proc/self/io").First(line => line.StartsWith("wchar:", StringComparison.Ordinal))["wchar:".Length..], CultureInfo.InvariantCulture);
}
