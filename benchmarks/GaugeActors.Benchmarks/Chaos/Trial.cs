using GaugeActors.Devices;
using GaugeActors.Simulation;
using GaugeActors.Simulation.Storage;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>One seed: a station with two kinds of chip goes through random steps, and is checked after each.</summary>
internal sealed partial class Trial
{
    /// <summary>The seeds below this have racks of chips, and those from it up to <see cref="SwapTrial.FirstSeed"/> have packs with a BMS.</summary>
    public const int FirstBmsSeed = 100_000;

    public static readonly TimeSpan Update = TimeSpan.FromMinutes(1), Heartbeat = TimeSpan.FromSeconds(5), Presence = TimeSpan.FromSeconds(5), WakeEvery = TimeSpan.FromMinutes(3);

    private const int Steps = 50;

    // Time for the longest back-off, an unanswered request and a gauge's start.
    private static readonly TimeSpan Healing = TimeSpan.FromMinutes(6);

    // Time for a bay that has no fault to see a change of packs, and to find twins.
    private static readonly TimeSpan Noticing = TimeSpan.FromSeconds(45);

    private readonly VirtualClock _clock = new();
    private readonly Random _random;
    private readonly SimulatedRig _rig;
    private readonly Rack[] _racks;
    private readonly Slot[] _slots;
    private readonly Twins? _twins;
    private readonly Diary _diary;
    private readonly Auditor _auditor;
    private readonly Watchdog _watchdog;
    private readonly ChargerWatch _chargers;
    private VirtualStation _station = null!;
    private (JournalFault Kind, int Spared) _journal;
    private TimeSpan _disturbedAt;
    private int _steps;

    private Trial(int seed)
    {
        (_random, _rig, _diary) = (new Random(seed), new SimulatedRig(_clock, seed), new Diary(_clock));
        List<ChipKind> kinds = [.. ChipKind.All.Where(kind => SimulatedKind.Exists(kind.Name) && kind.CreateReader is not null == seed >= FirstBmsSeed)];
        var first = new Rack(_rig, "A", kinds[seed % kinds.Count].Name, _random);
        var hasTwins = first.HasIdentity && _random.Next(2) == 0;
        _racks = [first, new(_rig, "B", hasTwins ? first.Chip : Any(kinds).Name, _random)];
        _slots = [.. _racks.SelectMany(rack => rack.Slots)];
        _twins = hasTwins ? MakeTwins() : null;
        _chargers = new ChargerWatch(_slots, _clock, _diary);
        (_auditor, _watchdog) = (new Auditor(_slots, _twins, time => IsCalmFor(time + Noticing), _clock, _diary), new Watchdog(_slots, _clock, _diary, _chargers));
        _rig.Store.Fault = () => _journal.Spared-- > 0 ? JournalFault.None : _journal.Kind;
        _rig.Store.PackEventStored += _auditor.Stored;
        _rig.Store.StayStored += _auditor.Stored;
        foreach (var rack in _racks)
            _diary.Did($"rack of {rack.Chip}{(rack.IsLowPower ? ", low power" : "")}", rack.Bus.Name);
        foreach (var slot in _slots)
            AddCharger(slot);
    }

    /// <summary>The station has power, and has not been told to stop.</summary>
    private bool IsRunning => _watchdog.IsHostUp && _shutdown is null;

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
        while (_steps < Steps && _diary.Breach is null)
        {
            TakeSteps();
            PassAWhile();
        }

        MendAll();
        if (_shutdown is not null)
            Pass(ShutdownTimeout + Presence);
        Boot();
        Array.ForEach(_slots, slot => slot.HasAdapter = !slot.Rack.IsLowPower);
        Pass(Healing);
        var packs = _station.Packs;
        foreach (var slot in _slots)
        {
            var pack = packs.FirstOrDefault(pack => pack.Bay == slot.Name);
            _diary.Check("all recovers unaided", slot.Pack is null ? pack is null : pack is { Stale: false }, () => $"{slot.Rack.Chip}: {_station.Bays.Single(bay => bay.Name == slot.Name)}");
        }

        CheckGaugesSleep();
        CheckTwinsClear();
    }

    private void TakeSteps()
    {
        _steps++;
        TakeStep();
        if (_random.Next(4) == 0)
            TakeChargingStep();
        if (_random.Next(4) == 0)
            TakeOperatorsStep();
    }

    private void PassAWhile() => Pass(TimeSpan.FromSeconds(0.01 + _random.NextDouble() * Any([2, 20, 60, 200])));

    private void Pass(TimeSpan time)
    {
        NoteFaults();
        _chargers.Check();
        _station.Run(time);
        NoteFaults();
        _chargers.Check();
        _diary.Count("check: no transactions overlap, and no chip is misused");
        _watchdog.ExpectsSilence = !_watchdog.IsHostUp;
        if (!IsRunning)
            return;

        var (packs, bays) = (_station.Packs, _station.Bays);
        _watchdog.Check(packs, _clock.Elapsed - _disturbedAt);
        CheckTwins(packs, bays);
        _chargers.CheckLowerBudget();
        foreach (var bay in bays.Where(bay => bay.State == BayState.Empty && time > 2 * Presence && !Array.Exists(_racks, rack => rack.Bus.IsHung)))
        {
            if (_slots.Single(slot => slot.Name == bay.Name) is { Pack: null } slot)
                (slot.WasSeenEmpty, slot.WasStoredEmpty) = (true, slot.WasStoredEmpty || _journal.Kind == JournalFault.None);
        }
    }

    private void NoteFaults()
    {
        NoteUnreachableChargers();
        if (!_watchdog.IsHostUp || _journal.Kind != JournalFault.None || !Array.TrueForAll(_racks, rack => rack.IsSound) || Array.Exists(_slots, slot => slot.IsPinStuck))
            NoteDisturbance();
        if (Array.Exists(_racks, rack => rack.Bus.IsHung))
            _hungAt = _clock.Elapsed;
    }

    private void NoteDisturbance() => _disturbedAt = _clock.Elapsed;

    private bool IsCalmFor(TimeSpan time) => _clock.Elapsed - _disturbedAt > time && _clock.Elapsed - _hungAt > time;

    private T Any<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];
}
