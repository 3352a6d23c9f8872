using GaugeActors.Cli.Logs;
using GaugeActors.Devices;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Replay;

/// <summary>What to replay, and how.</summary>
internal sealed record ReplayPlan(LogFile Log, Cell Cell, ChipKind Chip, double? PollSeconds = null, string? DataFolder = null)
{
    /// <summary>The chip with the widest range and the finest count.</summary>
    public const string WidestChip = "ina228";

    // The resistors that a bay may have.
    private const double LeastMilliohms = 0.001, MostMilliohms = 100_000;

    // The peak uses this share of the chip's range. A log with next to no current is sized for C/20.
    private const double RangeUsed = 0.9;
    private const double LeastPeakRate = 0.05;

    // A Smart Battery has its resistor inside.
    private const double UsualRangeMillivolts = 100;

    private const double SameTimeSeconds = 1e-6;

    public double SenseMilliohms => Math.Clamp(
        SenseResistor.LargestMilliohms(RangeUsed * (Chip.RangeMillivolts ?? UsualRangeMillivolts), Math.Max(Log.PeakCurrentA, LeastPeakRate * Cell.CapacityAh)), LeastMilliohms, MostMilliohms);

    public bool ChipReportsCells => Chip is { CreateReader: not null, Protocol: Protocol.Serial };

    /// <summary>The log's rows. A BMS must report each cell, so where the log has only the pack's voltage it gets cells that are alike.</summary>
    public IEnumerable<(LogRow Row, double[] CellsV)> PackRows => ChipReportsCells && Cell.Series > 1 && Log.CellNames.Count == 0
        ? Log.Rows.Select(row => (row, Enumerable.Repeat(row.VoltageV / Cell.Series, Cell.Series).ToArray()))
        : Log.PackRows;

    /// <summary>The times at which to update, on the log's axis, and whether the pack returns then. Each visit's first and last row are among them.</summary>
    public IEnumerable<(double TimeS, bool Returns)> Polls()
    {
        var (start, last, polls) = (Log.First.TimeS, Log.First.TimeS, 0L);
        foreach (var row in Log.OwnRows)
        {
            var (time, returns) = (row.TimeS, Log.Hints.IsAway(row with { TimeS = last }, row));
            if (PollSeconds is not { } poll)
            {
                yield return (time, returns);
            }
            else if (returns)
            {
                if (last > start || start == Log.First.TimeS)
                    yield return (last, false);
                yield return (time, true);
                (start, polls) = (time, 1);
            }
            else
            {
                for (; start + polls * poll < time - SameTimeSeconds; polls++)
                    yield return (start + polls * poll, false);
            }

            last = time;
        }

        if (PollSeconds is not null && (last > start || start == Log.First.TimeS))
            yield return (last, false);
    }
}
