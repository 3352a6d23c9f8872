using GaugeActors.Cli.Logs;
using GaugeActors.Devices;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Replay;

/// <summary>What to replay, and how.</summary>
internal sealed record ReplayPlan(LogFile Log, Cell Cell, ChipKind Chip, double? PollSeconds = null, string? DataFolder = null)
{
    // The peak uses this share of the chip's range. A log with next to no current is sized for C/20.
    private const double RangeUsed = 0.9;
    private const double LeastPeakRate = 0.05;

    // A Smart Battery has its resistor inside.
    private const double UsualRangeMillivolts = 100;

    public double SenseMilliohms =>
        SenseResistor.LargestMilliohms(RangeUsed * (Chip.RangeMillivolts ?? UsualRangeMillivolts), Math.Max(Log.PeakCurrentA, LeastPeakRate * Cell.CapacityAh));

    /// <summary>The times at which to update, on the log's axis. The log's end is always one.</summary>
    public IEnumerable<double> Polls()
    {
        if (PollSeconds is not { } poll)
            return Log.Times;

        var (start, end) = (Log.First.TimeS, Log.Last.TimeS);
        return Enumerable.InfiniteSequence(0L, 1).Select(n => start + n * poll).TakeWhile(time => time < end - 1e-6).Append(end);
    }

    public double Share(double timeS) => (timeS - Log.First.TimeS) / Math.Max(Log.Last.TimeS - Log.First.TimeS, 1e-9);
}
