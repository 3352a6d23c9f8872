using System.Diagnostics;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>Readings a second from eight packs that share a 9600-baud line and are due faster than it can carry them.</summary>
internal static class SerialLines
{
    private const int Packs = 8;

    private static readonly TimeSpan Due = TimeSpan.FromMilliseconds(100), WarmUp = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(6), DeadWindow = TimeSpan.FromSeconds(12);

    public static async IAsyncEnumerable<Row> MeasureAsync(Scratch scratch)
    {
        foreach (var chip in new[] { "pylontech", "daly" })
        {
            yield return await SaturateAsync(chip, scratch);
            yield return await WithOneDeadAsync(chip, scratch);
        }
    }

    private static async Task<Row> SaturateAsync(string chip, Scratch scratch)
    {
        // Only readings go on the wire, so that no other traffic counts as useful.
        await using var station = await WiredStation.StartAsync(
            chip, 1, scratch.NewFolder(), timers => (timers.Update, timers.Presence, timers.VoltageCheck) = (Due, TimeSpan.FromHours(1), TimeSpan.FromHours(1)), Packs);
        await Task.Delay(WarmUp);

        // The window runs from one published reading to another, so that no part of a reading is rounded in.
        var readings = await ListenAsync(station, Window);
        var (count, first, last) = (readings.Count - 1, readings[0], readings[^1]);
        return Row.Compare(
            $"Readings a second, saturated 9600-baud line, {chip}",
            count / (last.At - first.At).TotalSeconds, "The wire's limit", count / (last.Busy - first.Busy).TotalSeconds, "", least: 0.9);
    }

    // The window opens as the pack dies, when it is asked most often. The line beside it stays whole.
    private static async Task<Row> WithOneDeadAsync(string chip, Scratch scratch)
    {
        await using var station = await WiredStation.StartAsync(chip, 2, scratch.NewFolder(), timers => timers.Update = Due, Packs);
        await Task.Delay(WarmUp);
        var (whole, stricken) = (station.Rig.Buses[0].Bays, station.Rig.Buses[1].Bays);
        stricken[0].Pull();
        var readings = await ListenAsync(station, DeadWindow);

        double Interval(IEnumerable<string> bays) => DeadWindow.TotalMilliseconds / bays.Average(bay => readings.Count(reading => reading.Bay == bay));
        return Row.Compare(
            $"Time between a healthy pack's readings, one of {Packs} dead, {chip}",
            Interval(stricken.Skip(1).Select(bay => bay.Name)), "None dead", Interval(whole.Select(bay => bay.Name)), "ms", most: 2);
    }

    // A pack can be published again with no new reading, so each is counted once, by its time.
    private static async Task<List<(string? Bay, TimeSpan At, TimeSpan Busy)>> ListenAsync(WiredStation station, TimeSpan window)
    {
        var (readings, watch) = (new List<(string?, TimeSpan, TimeSpan)>(), new Stopwatch());
        var seen = new HashSet<(string, DateTimeOffset?)>();
        await station.System.ListenAsync(pack =>
        {
            lock (readings)
            {
                if (seen.Add((pack.Id, pack.MeasuredAt)) && watch.IsRunning)
                    readings.Add((pack.Bay, watch.Elapsed, station.Wires[0].Busy));
            }
        });
        watch.Start();
        await Task.Delay(window);
        lock (readings)
            return [.. readings];
    }
}
