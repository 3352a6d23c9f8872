using System.Diagnostics;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>Readings a second when packs are due faster than their wire can carry them.</summary>
internal static class SaturatedBuses
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(2), Window = TimeSpan.FromSeconds(4);

    public static async IAsyncEnumerable<Row> MeasureAsync(Scratch scratch)
    {
        foreach (var (name, chip) in new[] { ("HDQ line, bq26220", "bq26220"), ("100 kHz I2C bus, INA228", "ina228") })
        {
            var (one, eight) = (await SaturateAsync(chip, 1, scratch), await SaturateAsync(chip, 8, scratch));
            yield return Row.Compare($"Readings a second, saturated {name}", one.Rate, "The wire's limit", one.Limit, "", least: 0.9);
            yield return Row.Compare("8 such buses", eight.Rate, "One", one.Rate, "", least: 7);
        }
    }

    private static async Task<(double Rate, double Limit)> SaturateAsync(string chip, int buses, Scratch scratch)
    {
        // Only readings go on the wire, so that no other traffic counts as useful.
        await using var station = await WiredStation.StartAsync(chip, buses, scratch.NewFolder(), timers =>
            (timers.Update, timers.Presence, timers.VoltageCheck) = (TimeSpan.FromMilliseconds(100), TimeSpan.FromHours(1), TimeSpan.FromHours(1)));
        await Task.Delay(WarmUp);

        // The window runs from one published reading to another, so that no part of a reading is rounded in.
        var (marks, watch) = (new List<(TimeSpan At, TimeSpan Busy)>(), new Stopwatch());
        await station.System.ListenAsync(pack =>
        {
            lock (marks)
            {
                if (watch.IsRunning && !pack.Stale)
                    marks.Add((watch.Elapsed, new TimeSpan(station.Wires.Sum(wire => wire.Busy.Ticks))));
            }
        });
        watch.Start();
        await Task.Delay(Window);
        lock (marks)
            return ((marks.Count - 1) / (marks[^1].At - marks[0].At).TotalSeconds, buses * (marks.Count - 1) / (marks[^1].Busy - marks[0].Busy).TotalSeconds);
    }
}
