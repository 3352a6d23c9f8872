using System.Collections.Concurrent;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>A station in real time, with working packs on each of its timed wires: 16 by default.</summary>
internal sealed record WiredStation(LiveSystem System, SimulatedRig Rig, TimedWire[] Wires) : IAsyncDisposable
{
    private const int BaysPerBus = 16;

    private readonly ConcurrentDictionary<string, TaskCompletionSource> _polls = [];

    public static async Task<WiredStation> StartAsync(string chip, int buses, string folder, Action<TimerOptions> timers, int baysPerBus = BaysPerBus)
    {
        var (rig, random) = (new SimulatedRig(TimeProvider.System), new Random(1));
        for (var index = 0; index < buses; index++)
        {
            var bus = rig.AddBusFor(chip, $"{index}");
            for (var bay = 0; bay < baysPerBus; bay++)
                rig.AddBay($"{index}-{bay}", bus, chip, LiveSystem.Cell).Insert(LiveSystem.WorkingCell(rig.Clock, random));
        }

        TimedWire[] wires = [.. rig.Buses.Select(bus => new TimedWire(bus))];
        var system = await LiveSystem.StartStationAsync(rig, folder, options =>
        {
            Array.ForEach(wires, wire => wire.Configure(options));
            timers(options.Timers);
        });
        var station = new WiredStation(system, rig, wires);
        await system.ListenAsync(station.Hear);

        // A chip's first reading is followed by a maintenance, which belongs to setting it up. A second reading comes after that.
        await Task.WhenAll((await system.Station.GetPacksAsync()).Select(pack => station.PollAsync(pack.Id))).WaitAsync(LiveSystem.Patience);
        Array.ForEach(wires, wire => wire.IsTimed = true);
        return station;
    }

    /// <summary>Makes a pack due, and ends when it is next published fresh.</summary>
    public Task PollAsync(string packId)
    {
        var poll = _polls[packId] = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        System.Update(packId);
        return poll.Task;
    }

    public ValueTask DisposeAsync() => System.DisposeAsync();

    private void Hear(PackStatus pack)
    {
        if (!pack.Stale && _polls.TryRemove(pack.Id, out var poll))
            poll.SetResult();
    }
}
