using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos.Fleet;

/// <summary>Charge in and out.</summary>
internal readonly record struct Totals(double InAh, double OutAh)
{
    public static Totals operator +(Totals one, Totals other) => new(one.InAh + other.InAh, one.OutAh + other.OutAh);

    public static Totals operator -(Totals one, Totals other) => new(one.InAh - other.InAh, one.OutAh - other.OutAh);

    /// <summary>Neither direction is over the other's by more than rounding.</summary>
    public bool IsAtMost(Totals other) => InAh <= other.InAh + 1e-6 && OutAh <= other.OutAh + 1e-6;

    public bool Matches(Totals other) => IsAtMost(other) && other.IsAtMost(this);

    public override string ToString() => $"{InAh:F5} Ah in and {OutAh:F5} Ah out";
}

/// <summary>The truth about one pack: where it is, what its chip has counted, and what of that no station has a record of.</summary>
internal sealed class Traveller(SimulatedChip chip)
{
    public const int CounterRange = 1 << 16;

    private const double CountAh = 3.05 / 1000 / SimulatedRig.SenseMilliohms;

    private readonly List<(Site Site, int Step, Totals Counted)> _readings = [];
    private readonly List<(Site Site, int Step)> _clears = [];
    private (long, long)? _counterOffsets;

    public SimulatedChip Chip => chip;

    public ModelCell Cell => (ModelCell)chip.Cell;

    public bool HasCounters => chip is SimulatedMonitor;

    public string Id { get; set; } = "";

    /// <summary>Null while it is out.</summary>
    public (Site Site, SimulatedBay Bay)? Place { get; set; }

    public TimeSpan LeftAt { get; set; }

    /// <summary>What stations counted after the backups that they were restored from: that which the hub surely had, and all of it.</summary>
    public (Totals Sent, Totals All) CountedOnLostDisks { get; set; }

    public bool HasLostAClear { get; private set; }

    /// <summary>Between two readings that still exist, a counter ran a quarter of its range or more.</summary>
    public bool HasRunFarUnread => _readings.Zip(_readings.Skip(1), (one, next) => next.Counted - one.Counted).Any(run => Math.Max(run.InAh, run.OutAh) >= CounterRange / 4 * CountAh);

    public Totals Counted
    {
        get
        {
            Cell.CatchUp();
            return new Totals(chip.CountedChargeAh, chip.CountedDischargeAh);
        }
    }

    public void WasRead(Site site, int step) => _readings.Add((site, step, Counted));

    /// <summary>Returns whether its counters were cleared since the last call.</summary>
    public bool NoteClear(int step)
    {
        if (chip is not SimulatedMonitor monitor)
            return false;

        static long Offset(double ah, int counter) => ((long)Math.Round(ah / CountAh) - counter) & (CounterRange - 1);
        var (counted, before) = (Counted, _counterOffsets);
        _counterOffsets = (Offset(counted.InAh, monitor.Counts.Charge), Offset(counted.OutAh, monitor.Counts.Discharge));
        if (before is null || before == _counterOffsets)
            return false;

        _clears.Add((Place!.Value.Site, step));
        return true;
    }

    /// <summary>What a station stored after a step is gone, and the hub may never have heard of it.</summary>
    public void Lose(Site site, int after)
    {
        _readings.RemoveAll(reading => reading.Site == site && reading.Step > after);
        HasLostAClear |= _clears.Exists(clear => clear.Site == site && clear.Step > after);
    }
}
