using GaugeActors.Devices;
using GaugeActors.Simulation;
using GaugeActors.Simulation.Storage;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>One seed: a station with two kinds of chip goes through random steps, and is checked after each.</summary>
internal sealed partial class Trial
{
    /// <summary>The seeds below this have racks of chips, and those from it up to <see cref="SwapTrial.FirstSeed"/> have packs with a BMS.</summary>
    public const int FirstBmsSeed = 100_000;

    public static readonly TimeSpan Update = TimeSpan.FromMinutes(1), Heartbeat = TimeSpan.FromSeconds(5), Presence = TimeSpan.FromSeconds(5);

    private const int Steps = 50;

    // Time for the longest back-off, an unanswered request and a gauge's start.
    private static readonly TimeSpan Healing = TimeSpan.FromMinutes(6);

    private readonly VirtualClock _clock = new();
    private readonly Random _random;
    private readonly SimulatedRig _rig;
    private readonly Rack[] _racks;
    private readonly Slot[] _slots;
    private readonly Diary _diary;
    private readonly Auditor _auditor;
    private readonly Watchdog _watchdog;
    private readonly ChargerWatch _chargers;
    private VirtualStation _station = null!;
    private (JournalFault Kind, int Spared) _journal;

    private Trial(int seed)
    {
        (_random, _rig, _diary) = (new Random(seed), new SimulatedRig(_clock, seed), new Diary(_clock));
        List<ChipKind> kinds = [.. ChipKind.All.Where(kind => SimulatedKind.Exists(kind.Name) && kind.CreateReader is not null == seed >= FirstBmsSeed)];
        _racks = [new(_rig, "A", kinds[seed % kinds.Count].Name, _random), new(_rig, "B", Any(kinds).Name, _random)];
        _slots = [.. _racks.SelectMany(rack => rack.Slots)];
        _chargers = new ChargerWatch(_slots, _clock, _diary);
        (_auditor, _watchdog) = (new Auditor(_slots, _clock, _diary), new Watchdog(_slots, _clock, _diary, _chargers));
        _rig.Store.Fault = () => _journal.Spared-- > 0 ? JournalFault.None : _journal.Kind;
        _rig.Store.ReadingStored += _auditor.Stored;
        _rig.Store.InsertionStored += _auditor.Inserted;
        foreach (var rack in _racks)
            _diary.Did($"rack of {rack.Chip}", rack.Bus.Name);
        foreach (var slot in _slots)
            AddCharger(slot);
    }

    public static async Task<Diary> RunAsync(int seed)
    {
        var trial = new Trial(seed);
        trial._station = await VirtualStation.StartAsync(trial._rig, trial.Configure);
        try
        {
            trial.Run();
        }
        catch (Exception error) when (error is SimulationException or TimeoutException)
        {
            trial._diary.Check("no transactions overlap, and no chip is misused", false, () => error.Message);
        }
        finally
        {
            trial._watchdog.HostStopped();
            await trial._station.CrashAsync();
        }

        return trial._diary;
    }

    private void Configure(GaugeActorsOptions options)
    {
        (options.Timers.Update, options.Timers.Presence, options.Timers.Maintenance) = (Update, Presence, TimeSpan.FromMinutes(5));
        (options.Charging.BudgetW, options.Charging.HeartbeatInterval) = (_chargers.BudgetW, Heartbeat);
        options.Charging.Heartbeat = new() { Write = _ => _watchdog.Beat() };
        options.Journal.SnapshotEvery = 20;

        // Exceptions take most of a trial's time, and each restart throws several.
        options.Supervision.MinBackoff = 2 * Presence;
    }

    private void Run()
    {
        _station.Updated += update =>
        {
            _auditor.Published(update.Pack);
            _watchdog.Published(update.Pack);
        };
        Pass(TimeSpan.FromSeconds(_random.Next(30)));
        for (var step = 0; step < Steps && _diary.Breach is null; step++)
        {
            TakeStep();
            if (_random.Next(4) == 0)
                TakeChargingStep();
            Pass(TimeSpan.FromSeconds(0.01 + _random.NextDouble() * Any([2, 20, 60, 200])));
        }

        MendAll();
        Boot();
        Pass(Healing);
        var packs = _station.Packs;
        foreach (var slot in _slots)
        {
            var pack = packs.FirstOrDefault(pack => pack.Bay == slot.Name);
            _diary.Check("all recovers unaided", slot.Pack is null ? pack is null : pack is { Stale: false }, () => $"{slot.Rack.Chip}: {_station.Bays.Single(bay => bay.Name == slot.Name)}");
        }
    }

    private void Pass(TimeSpan time)
    {
        NoteUnreachableChargers();
        _chargers.Check();
        _station.Run(time);
        NoteUnreachableChargers();
        _chargers.Check();
        _diary.Count("check: no transactions overlap, and no chip is misused");
        _watchdog.ExpectsSilence = !_watchdog.IsHostUp;
        if (!_watchdog.IsHostUp)
            return;

        _watchdog.Check(_station.Packs);
        _chargers.CheckLowerBudget();
        foreach (var bay in _station.Bays.Where(bay => bay.State == BayState.Empty && time > 2 * Presence))
        {
            if (_slots.Single(slot => slot.Name == bay.Name) is { Pack: null } slot)
                (slot.WasSeenEmpty, slot.WasStoredEmpty) = (true, slot.WasStoredEmpty || _journal.Kind == JournalFault.None);
        }
    }

    private T Any<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];
}
