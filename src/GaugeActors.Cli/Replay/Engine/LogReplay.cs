using System.Security.Cryptography;
using System.Text;
using GaugeActors.Events;
using GaugeActors.Gauging;
using GaugeActors.Simulation;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Cli.Replay;

/// <summary>A one-bay station in virtual time, whose cell is a log.</summary>
internal sealed class LogReplay : IAsyncDisposable
{
    private static readonly TimeSpan LongestStart = TimeSpan.FromMinutes(1), LongestDeparture = TimeSpan.FromMinutes(10), Second = TimeSpan.FromSeconds(1);

    // A bay is probed when the replay says so. Only a BMS in its bay needs the usual probes, which poll its current.
    private static readonly TimeSpan RareProbes = TimeSpan.FromDays(1);

    private readonly ReplayPlan _plan;
    private readonly VirtualClock _clock;
    private readonly SimulatedBay _bay;
    private readonly VirtualStation _station;
    private readonly TimerOptions _timers;
    private readonly IEnumerator<(LogRow Row, double[] CellsV)> _rows;
    private readonly List<Finding> _findings = [];
    private PackStatus? _pack;

    private LogReplay(ReplayPlan plan, VirtualClock clock, SimulatedBay bay, VirtualStation station, TimerOptions timers)
    {
        (_plan, _clock, _bay, _station, _timers, _rows) = (plan, clock, bay, station, timers, plan.PackRows.GetEnumerator());
        _rows.MoveNext();
        Insert(plan.Log.First.TimeS);
        station.Updated += update =>
        {
            _pack = update.Pack;
            _findings.AddRange(update.Findings);
        };
    }

    public static async Task<LogReplay> StartAsync(ReplayPlan plan, ILoggerProvider? log = null)
    {
        var clock = new VirtualClock(DateTimeOffset.UtcNow);
        var rig = new SimulatedRig(clock);
        var bay = rig.AddBay(BayName(plan.Cell), rig.AddBusFor(plan.Chip.Name, "replay"), plan.Chip.Name, plan.Cell);
        bay.Options.SenseMilliohms = plan.SenseMilliohms;

        // A BMS reports the cells itself. Any other chip gets them as it gets a voltage that it can't measure.
        if (plan.Log.CellNames.Count > 0 && !plan.ChipReportsCells)
            bay.Options.ReadCellVoltages = bay.ReadCellVoltages;

        // For a chip with no identity. It is the id under which release 1.0 kept the pack in a --data folder.
        bay.Options.KnownPack = new Stay { Bay = bay.Name }.ProvisionalId;
        var timers = new TimerOptions();
        var station = await VirtualStation.StartAsync(
            rig,
            options =>
            {
                (timers, options.NothingCountsAway) = (options.Timers, plan.Log.Hints.GapsAreAway);
                (timers.UpdateOnRequest, timers.Presence) = (true, plan.Chip.CreateReader is null ? RareProbes : timers.Presence);
            },
            plan.DataFolder,
            log);
        return new LogReplay(plan, clock, bay, station, timers);
    }

    public static string BayName(Cell cell) => $"log-{Serial(cell):X8}";

    public IEnumerable<ReplayRow> Rows()
    {
        AwaitFirstReading();
        var first = Current(_plan.Log.First.TimeS);
        foreach (var (time, returns) in _plan.Polls())
        {
            if (returns)
            {
                LeaveAndReturn(time);
            }
            else if (Until(time) is var wait && wait > TimeSpan.Zero)
            {
                _station.Run(wait);

                // A chip that gauges by itself may not be read at every row, and then shows its last figures.
                _pack = _plan.Chip.Gauges ? _pack : null;
                _station.UpdateNow(first.Id);
            }

            var pack = Current(time);
            yield return new ReplayRow(time, pack, pack.ChargedAh - first.ChargedAh - (pack.DischargedAh - first.DischargedAh), [.. _findings]);
            _findings.Clear();
        }

        // The last visit ends too, so that the next replay into the same folder is a return.
        if (_plan.Log.Hints.GapsAreAway)
            Leave();
    }

    public async ValueTask DisposeAsync()
    {
        await _station.DisposeAsync();
        _rows.Dispose();
    }

    private TimeSpan Until(double timeS) => TimeSpan.FromTicks((long)Math.Round((timeS - _plan.Log.First.TimeS) * TimeSpan.TicksPerSecond)) - _clock.Elapsed;

    private void LeaveAndReturn(double timeS)
    {
        var presence = _timers.Presence;
        Leave();
        _timers.Presence = RareProbes;
        _station.Run(Until(timeS));
        (_timers.Presence, _pack) = (presence, null);
        Insert(timeS);
        _station.ProbeNow(_bay);
        AwaitFirstReading();
    }

    private void Leave()
    {
        _bay.Pull();
        for (var until = _clock.Elapsed + LongestDeparture; _pack?.Bay is not null; _station.Run(Second))
        {
            if (_clock.Elapsed > until)
                throw new InvalidOperationException($"The bay did not see the pack leave. {_station.Bays[0].Fault}");
            _station.ProbeNow(_bay);
        }
    }

    // The chip is new at each visit, with the same identity: it has counted nothing, and remembers nothing.
    private void Insert(double timeS)
    {
        var (cell, chip) = (_plan.Cell, SimulatedChip.Create(_plan.Chip.Name, new LoggedCell(VisitFrom(timeS), _clock), Serial(_plan.Cell), _plan.SenseMilliohms));
        (chip as SimulatedImpedanceTrack)?.Program(cell.CapacityAh);
        if (chip is SimulatedBms board)
            (board.DesignCapacityAh, board.FullCellV, board.EmptyCellV) = (cell.CapacityAh, cell.FullVoltage, cell.EmptyVoltage);
        _bay.Insert(chip);
    }

    // All the visits share one pass over the log.
    private IEnumerable<(LogRow Row, double[] CellsV)> VisitFrom(double timeS)
    {
        while (_rows.Current.Row.TimeS < timeS && _rows.MoveNext())
        {
        }

        do
            yield return _rows.Current;
        while (_rows.MoveNext() && !_rows.Current.Row.IsReturn);
    }

    private void AwaitFirstReading()
    {
        var until = _clock.Elapsed + LongestStart;
        _station.Run(TimeSpan.Zero);
        while (_pack is not { Stale: false } && _clock.Elapsed < until)
            _station.Run(Second);
    }

    private PackStatus Current(double timeS) => _pack is { Stale: false } pack
        ? pack
        : throw new BadInputException(
            $"At {timeS} s of the log the simulated {_plan.Chip.Name} could not be read{(_plan.Chip.Name == ReplayPlan.WidestChip ? "" : $"; --chip {ReplayPlan.WidestChip} suits any cell")}. {_station.Bays[0].Fault}");

    // The same cell is the same pack, so that replays into one --data folder build on each other.
    private static uint Serial(Cell cell) => BitConverter.ToUInt32(SHA256.HashData(Encoding.UTF8.GetBytes(
        FormattableString.Invariant($"{cell.CapacityAh} {cell.EmptyVoltage} {cell.FullVoltage} {cell.Series}"))));
}
