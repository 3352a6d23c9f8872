using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>A station in real time, with 16 working packs on each of its timed wires.</summary>
internal sealed record WiredStation(LiveSystem System, SimulatedRig Rig, TimedWire[] Wires) : IAsyncDisposable
{
    public const int BaysPerBus = 16;

    public static async Task<WiredStation> StartAsync(string chip, int buses, string folder, Action<TimerOptions> timers)
    {
        var (rig, random) = (new SimulatedRig(TimeProvider.System), new Random(1));
        for (var index = 0; index < buses; index++)
        {
            var bus = rig.AddBusFor(chip, $"{index}");
            for (var bay = 0; bay < BaysPerBus; bay++)
                rig.AddBay($"{index}-{bay}", bus, chip, LiveSystem.Cell).Insert(LiveSystem.WorkingCell(rig.Clock, random));
        }

        TimedWire[] wires = [.. rig.Buses.Select(bus => new TimedWire(bus))];
        var system = await LiveSystem.StartStationAsync(rig, folder, options =>
        {
            Array.ForEach(wires, wire => wire.Configure(options));
            timers(options.Timers);
        });
        Array.ForEach(wires, wire => wire.IsTimed = true);
        return new WiredStation(system, rig, wires);
    }

    public ValueTask DisposeAsync() => System.DisposeAsync();
}
