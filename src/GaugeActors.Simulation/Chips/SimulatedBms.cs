namespace GaugeActors.Simulation;

/// <summary>
/// A BMS board on a serial line. It ignores a malformed request, and refuses every write and unknown command. Its percentage is
/// a count of its own coarse current, which drifts until the top of a charge or the bottom of a discharge resets it.
/// </summary>
internal abstract class SimulatedBms : SimulatedChip
{
    private const double ModelFullV = 4.2;

    // A charge is at its top once the highest cell is this near to full, and the current has fallen to this share of 1C.
    private const double FullWithinV = 0.02, TaperRate = 0.1;

    private readonly double _firstVoltageV;
    private double? _share;
    private int? _cycles;
    private TimeSpan _lastHeard;

    private protected SimulatedBms(string name, SimulatedCell cell, double senseMilliohms, double currentStepA, int thermistors)
        : base(name, cell, senseMilliohms)
    {
        var model = cell as ModelCell;
        (_share, _firstVoltageV, _lastHeard) = (model?.Charge, cell.VoltageV, cell.Now);
        (DesignCapacityAh, CurrentStepA, Thermistors) = (model?.DesignAh ?? 2, currentStepA, thermistors);
    }

    /// <summary>The address that it is set to, if that is not its bay's.</summary>
    public int? Address { get; set; }

    /// <summary>Its serial number, or the text that it has in place of one.</summary>
    public string Serial { get; set; } = "";

    /// <summary>The nominal capacity.</summary>
    public double DesignCapacityAh { get; set; }

    /// <summary>The full capacity that it reports and counts against, if that is not the nominal one.</summary>
    public double? LearnedCapacityAh { get; set; }

    /// <summary>Its cycle count. Until it is set, that is the charge drawn over the nominal capacity.</summary>
    public int Cycles
    {
        get => _cycles ?? (int)(CountedDischargeAh / DesignCapacityAh);
        set => _cycles = value;
    }

    /// <summary>The share of its capacity that it believes is left.</summary>
    public double Share
    {
        get => _share ??= ShareAt(_firstVoltageV);
        set => _share = value;
    }

    /// <summary>The resolution of its current. The default is its protocol's.</summary>
    public double CurrentStepA { get; set; }

    /// <summary>A smaller current than this reads as zero. The default is 0.</summary>
    public double ThresholdA { get; set; }

    /// <summary>The voltage at which it takes a cell to be full. The default is 4.2.</summary>
    public double FullCellV { get; set; } = ModelFullV;

    /// <summary>The voltage at which it takes a cell to be empty. The default is 2.8.</summary>
    public double EmptyCellV { get; set; } = 2.8;

    /// <summary>The charge current that it allows, where its protocol says. The default is 1C.</summary>
    public double? ChargeLimitA { get; set; }

    /// <summary>Whether it reports its charge switch as closed. The cell's current does not follow.</summary>
    public bool MayCharge { get; set; } = true;

    /// <summary>Whether it reports its discharge switch as closed. The cell's current does not follow.</summary>
    public bool MayDischarge { get; set; } = true;

    /// <summary>The alarms that are raised.</summary>
    public SimulatedAlarms Alarms { get; private set; }

    /// <summary>The thermistors on its cells, which may be none.</summary>
    public int Thermistors { get; set; }

    /// <summary>How much warmer its board is than its cells. The default is 0.</summary>
    public double BoardRiseC { get; set; }

    /// <summary>Whether it sends a discharge as positive.</summary>
    public bool IsReversed { get; set; }

    /// <summary>Whether stray FF bytes come before each answer while it charges.</summary>
    public bool SendsStrayBytes { get; set; }

    /// <summary>The bytes that newer firmware adds: after its readings if the protocol has room there, and otherwise after the frame.</summary>
    public int AddedBytes { get; set; }

    /// <summary>The commands that it does not answer.</summary>
    public HashSet<int> IgnoredCommands { get; } = [];

    /// <summary>After this long with no request it sleeps, and the next request only wakes it. By default it never sleeps.</summary>
    public TimeSpan? SleepsAfter { get; set; }

    /// <summary>The requests that it has missed by sleeping.</summary>
    public int MissedAsleep { get; private set; }

    /// <summary>What it reports in place of its measurements.</summary>
    public SimulatedReadings? Forced { get; set; }

    private protected double FullAh => LearnedCapacityAh ?? DesignCapacityAh;

    private protected byte[] Added => [.. Enumerable.Repeat((byte)0x5C, AddedBytes)];

    private IReadOnlyList<double> CellsV => Cell.CellVoltagesV is { Count: > 0 } cells ? cells : [Cell.VoltageV];

    public void Raise(SimulatedAlarms alarms) => Alarms |= alarms;

    public void Clear(SimulatedAlarms alarms) => Alarms &= ~alarms;

    /// <summary>Returns what it sends in answer to a request, or null for nothing.</summary>
    /// <param name="request">The bytes on the line.</param>
    /// <param name="bayAddress">Its bay's address.</param>
    /// <param name="quiet">How long the line was quiet before them.</param>
    /// <param name="onWire">Time spent on the wire, which the clock does not see.</param>
    /// <exception cref="SimulationException">The request is a write, or is unknown to the protocol.</exception>
    internal byte[]? Hear(ReadOnlySpan<byte> request, int? bayAddress, TimeSpan quiet, TimeSpan onWire = default)
    {
        lock (Cell)
        {
            var wasAsleep = Cell.Now - _lastHeard >= SleepsAfter;
            _lastHeard = Cell.Now;
            if (wasAsleep)
            {
                MissedAsleep++;
                return null;
            }

            var address = Address ?? bayAddress ?? SimulatedKind.Named(Name).FirstAddress ?? 0;
            if (CommandOf(request, address, quiet) is not { } command || IgnoredCommands.Contains(command))
                return null;

            Cell.CatchUp(onWire);
            var answer = Answer(command, request, address, Forced ?? Measure());
            return SendsStrayBytes && Cell.CurrentA > 0 ? [0xFF, 0xFF, 0xFF, .. answer] : answer;
        }
    }

    /// <summary>The command of a well-formed request that is meant for it; otherwise null.</summary>
    private protected abstract int? CommandOf(ReadOnlySpan<byte> request, int address, TimeSpan quiet);

    private protected abstract byte[] Answer(int command, ReadOnlySpan<byte> request, int address, SimulatedReadings now);

    private protected int AlarmBits(int tooHot = 0, int shortCircuit = 0) =>
        (Alarms.HasFlag(SimulatedAlarms.TooHot) ? tooHot : 0) | (Alarms.HasFlag(SimulatedAlarms.ShortCircuit) ? shortCircuit : 0);

    private protected int SwitchBits(int charge = 0, int discharge = 0) => (MayCharge ? charge : 0) | (MayDischarge ? discharge : 0);

    private protected SimulationException Refusal(int command) =>
        new($"A simulated {Name} has no command {command:X2} that only reads. It is never to be written.");

    // Its count is kept in flash.
    private protected override void PowerOn() => _lastHeard = Cell.Now;

    private protected override void Count(double seconds, double currentA)
    {
        var ah = SensedA(currentA) * seconds / 3600;
        CountedChargeAh += Math.Max(ah, 0);
        CountedDischargeAh += Math.Max(-ah, 0);

        if (currentA > 0 && currentA <= TaperRate * DesignCapacityAh && CellsV.Max() >= FullCellV - FullWithinV)
            Share = 1;
        else if (currentA < 0 && CellsV.Min() <= EmptyCellV)
            Share = 0;
        else
            Share = Math.Clamp(Share + MeasuredA(currentA) * seconds / 3600 / FullAh, 0, 1);
    }

    private SimulatedReadings Measure() => new(
        Cell.VoltageV,
        (IsReversed ? -1 : 1) * MeasuredA(Cell.CurrentA),
        Math.Clamp(Share, 0, 1),
        CellsV,
        [.. Enumerable.Repeat(Cell.TemperatureC, Thermistors)],
        Cell.TemperatureC + BoardRiseC,
        Cell.TemperatureC);

    private double SensedA(double currentA) => SenseMicrovolts(currentA) / SenseMilliohms / 1000;

    private double MeasuredA(double currentA) =>
        SensedA(currentA) is var sensed && Math.Abs(sensed) < ThresholdA ? 0 : Math.Round(sensed / CurrentStepA) * CurrentStepA;

    // It knows one curve, which it scales to its own full voltage.
    private double ShareAt(double cellV) =>
        Enumerable.Range(0, 101).MinBy(percent => Math.Abs(ModelCell.OpenCircuitV(percent / 100.0) - cellV * ModelFullV / FullCellV)) / 100.0;
}
