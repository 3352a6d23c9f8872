using System.Diagnostics;
using GaugeActors.Cli;
using static System.FormattableString;

namespace GaugeActors.Benchmarks;

/// <summary>Replays a log, and then one ten times as long, and shows what each took.</summary>
internal static class LongLogs
{
    public static async Task WriteAsync(int rows, string[] flags, TextWriter output)
    {
        var folder = Directory.CreateTempSubdirectory("gaugeactors-logs");
        try
        {
            // The first run compiles the code.
            await ReplayAsync(folder.FullName, rows / 5 + 2, flags);
            await output.WriteLineAsync("| Rows | File, MB | Processor, s | Peak memory, MB |\n|--:|--:|--:|--:|");
            foreach (var count in new[] { rows, 10L * rows })
            {
                var (bytes, time) = await ReplayAsync(folder.FullName, count, flags);
                using var self = Process.GetCurrentProcess();
                await output.WriteLineAsync(Invariant($"| {count:N0} | {bytes / 1e6:F0} | {time.TotalSeconds:F1} | {self.PeakWorkingSet64 / 1e6:F0} |"));
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    // A row a second, of an hour's discharge and an hour's charge in turn.
    private static async Task<(long Bytes, TimeSpan Time)> ReplayAsync(string folder, long rows, string[] flags)
    {
        var path = Path.Combine(folder, "log.csv");
        await File.WriteAllLinesAsync(path, Enumerable.Sequence(0L, rows - 1, 1).Select(second =>
        {
            var (amps, depth) = (second % 7200 < 3600 ? -1.5 : 1.5, 1 - Math.Abs(second % 7200 / 3600.0 - 1));
            return Invariant($"{second},{amps},{4.1 - 0.55 * depth + 0.04 * amps:F4},25.0");
        }).Prepend("Test Time (s),Current (A),Voltage (V),Temperature (C)"));

        var (before, errors) = (Environment.CpuUsage.TotalTime, new StringWriter());
        var status = await Commands.RunAsync(["replay", path, "--capacity", "2", .. flags], new Terminal(TextWriter.Null, errors));
        return status == 0 ? (new FileInfo(path).Length, Environment.CpuUsage.TotalTime - before) : throw new InvalidOperationException($"{errors}");
    }
}
