using System.Security.Cryptography;
using System.Text;
using GaugeActors.Gauging;
using GaugeActors.Simulation;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Cli.Replay;

/// <summary>A one-bay station in virtual time, whose cell is a log.</summary>
internal sealed class LogReplay : IAsyncDisposable
{
    private static readonly TimeSpan LongestStart = TimeSpan.FromMinutes(1);

    private readonly ReplayPlan _plan;
    private readonly VirtualClock _clock;
    private readonly VirtualStation _station;
    private readonly List<Finding> _findings = [];
    private PackStatus? _pack;

    private LogReplay(ReplayPlan plan, VirtualClock clock, VirtualStation station)
    {
        (_plan, _clock, _station) = (plan, clock, station);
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

        // A chip with no identity of its own is known by its bay's name, so that carries the serial too.
        var bay = rig.AddBay($"log-{Serial(plan.Cell):X8}", rig.AddBusFor(plan.Chip.Name, "replay"), plan.Chip.Name, plan.Cell);
        bay.Options.SenseMilliohms = plan.SenseMilliohms;
        bay.Insert(SimulatedChip.Create(plan.Chip.Name, new LoggedCell(clock, plan.Log.Rows), Serial(plan.Cell), plan.SenseMilliohms));
        (bay.Chip as SimulatedImpedanceTrack)?.Program(plan.Cell.CapacityAh);
        if (bay.Chip is SimulatedBms board)
            (board.DesignCapacityAh, board.FullCellV, board.EmptyCellV) = (plan.Cell.CapacityAh, plan.Cell.FullVoltage, plan.Cell.EmptyVoltage);

        var station = await VirtualStation.StartAsync(
            rig,
            options => (options.Timers.UpdateOnRequest, options.Timers.Presence) = (true, plan.Chip.CreateReader is null ? TimeSpan.FromDays(1) : options.Timers.Presence),
            plan.DataFolder,
            log);
        return new LogReplay(plan, clock, station);
    }

    public IEnumerable<ReplayRow> Rows()
    {
        _station.Run(TimeSpan.Zero);
        while (_plan.Chip.Gauges && _pack is null && _clock.Elapsed < LongestStart)
            _station.Run(TimeSpan.FromSeconds(1));
        var first = Current(_plan.Log.First.TimeS);
        foreach (var time in _plan.Polls())
        {
            var wait = TimeSpan.FromTicks((long)Math.Round((time - _plan.Log.First.TimeS) * TimeSpan.TicksPerSecond)) - _clock.Elapsed;
            if (wait > TimeSpan.Zero)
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
    }

    public ValueTask DisposeAsync() => _station.DisposeAsync();

    private PackStatus Current(double timeS) => _pack is { Stale: false } pack
        ? pack
        : throw new InvalidOperationException(
            FormattableString.Invariant($"At {timeS} s of the log the pack could not be gauged. {_station.Bays[0].Fault}"));

    // The same cell is the same pack, so that replays into one --data folder build on each other.
    private static uint Serial(Cell cell) => BitConverter.ToUInt32(SHA256.HashData(Encoding.UTF8.GetBytes(
        FormattableString.Invariant($"{cell.CapacityAh} {cell.EmptyVoltage} {cell.FullVoltage} {cell.Series}"))));
}
