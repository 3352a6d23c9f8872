using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>A station whose packs are each updated again as soon as their last update is stored and published.</summary>
internal sealed class Treadmill : IAsyncDisposable
{
    private const int BaysPerBus = 16;

    private readonly PacedClock _clock;
    private readonly Dictionary<string, int> _roundsLeft = [];
    private LiveSystem _system = null!;
    private TaskCompletionSource? _done;
    private int _running;

    private Treadmill(int packs, string folder) => (_clock, Folder) = (new PacedClock(TimeSpan.FromMinutes(1) / packs), folder);

    public string Folder { get; }

    public static async Task<Treadmill> StartAsync(int packs, string folder)
    {
        var mill = new Treadmill(packs, folder);
        var (rig, random) = (new SimulatedRig(mill._clock), new Random(1));
        foreach (var indexes in Enumerable.Range(0, packs).Chunk(BaysPerBus))
        {
            var bus = rig.AddHdqLine($"line{indexes[0]}");
            foreach (var index in indexes)
                rig.AddBay($"{index}", bus, "bq26220", LiveSystem.Cell).Insert(LiveSystem.WorkingCell(rig.Clock, random));
        }

        mill._system = await LiveSystem.StartStationAsync(rig, folder, options => (options.Timers.UpdateOnRequest, options.Timers.Presence) = (true, TimeSpan.FromHours(1)));
        await mill._system.ListenAsync(mill.Hear);
        return mill;
    }

    /// <summary>Updates every pack so many times.</summary>
    public Task<Effort> RunAsync(int rounds) => Effort.OfAsync(Folder, () =>
    {
        lock (_roundsLeft)
        {
            (_done, _running) = (new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously), _roundsLeft.Count);
            foreach (var id in _roundsLeft.Keys.ToList())
            {
                _roundsLeft[id] = rounds;
                _system.Update(id);
            }

            return _done.Task;
        }
    });

    public ValueTask DisposeAsync() => _system.DisposeAsync();

    private void Hear(PackStatus pack)
    {
        lock (_roundsLeft)
        {
            if (_roundsLeft.TryAdd(pack.Id, 0) || _roundsLeft[pack.Id] == 0)
                return;

            _clock.Step();
            if (--_roundsLeft[pack.Id] > 0)
                _system.Update(pack.Id);
            else if (--_running == 0)
                _done!.SetResult();
        }
    }

    /// <summary>Moves with the work, so that each pack sees about a minute between updates however fast the machine is. Its timers keep real time.</summary>
    private sealed class PacedClock(TimeSpan step) : TimeProvider
    {
        private long _ticks;

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Volatile.Read(ref _ticks);

        public void Step() => Interlocked.Add(ref _ticks, step.Ticks);
    }
}
