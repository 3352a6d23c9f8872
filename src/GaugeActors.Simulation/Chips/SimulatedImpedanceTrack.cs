namespace GaugeActors.Simulation;

/// <summary>A simulated gauge's power modes.</summary>
internal enum GaugeMode
{
    /// <summary>It measures each second.</summary>
    Normal,

    /// <summary>Little current flows, so it measures less often.</summary>
    Sleep,

    /// <summary>It keeps its RAM, and waits to be addressed.</summary>
    Hibernate,

    /// <summary>It is off, and waits for its pin.</summary>
    Shutdown,
}

/// <summary>A bq27421, bq27441, bq27500 or bq27520. This half is its power and its gauging.</summary>
/// <remarks>One with RAM starts with ROM's configuration. One with flash starts sealed, and programmed for a new <see cref="ModelCell"/>.</remarks>
internal sealed partial class SimulatedImpedanceTrack : SimulatedI2cChip
{
    private const double BootSeconds = 0.25, StartSeconds = 4, AlertSeconds = 60, ConfigurationSeconds = 240;
    private const double SleepBelowA = 0.01;

    private readonly SimulatedImpedanceTrackPart _part;
    private readonly SimulatedImpedanceTrackMemory _memory;
    private readonly SimulatedImpedanceTrackAlgorithm _algorithm;

    // Seconds left of each wait.
    private double _starting, _alert, _configuring;
    private TimeSpan _answersFrom;
    private bool _isOff, _hibernates, _pin = true, _isInserted, _isGauging;

    internal SimulatedImpedanceTrack(SimulatedImpedanceTrackPart part, SimulatedCell cell, double senseMilliohms)
        : base(part.Name, CaughtUp(cell), senseMilliohms)
    {
        (_part, _memory) = (part, new SimulatedImpedanceTrackMemory(part.HasRam));
        _algorithm = new SimulatedImpedanceTrackAlgorithm(_memory) { LearnsFast = part.HasRam };
        if (!part.HasRam)
            _memory.LoadFlash((cell as ModelCell)?.DesignAh ?? 1);
        _staysSealed = !part.HasRam;
        PowerOn();
        _answersFrom = TimeSpan.Zero;
        BeginGauging();
    }

    /// <summary>Its power mode.</summary>
    public GaugeMode Mode => _isOff ? GaugeMode.Shutdown
        : _hibernates ? GaugeMode.Hibernate
        : _alert > 0 || _configuring > 0 || Math.Abs(Cell.CurrentA) >= SleepBelowA ? GaugeMode.Normal : GaugeMode.Sleep;

    /// <summary>All the charge that it has drawn for itself.</summary>
    public double SupplyMicroampHours { get; private set; }

    /// <summary>The design capacity that it holds.</summary>
    public double DesignCapacityAh => _memory.DesignAh;

    /// <summary>The Qmax that it holds.</summary>
    public double QmaxAh => _memory.QmaxAh;

    /// <summary>Its insertion pin shows a battery. The default is true.</summary>
    public bool IsInsertionPinLow { get; set; } = true;

    /// <summary>It updates Qmax when discharge follows a full charge. The default is true with RAM, and false with flash.</summary>
    public bool LearnsFast
    {
        get => _algorithm.LearnsFast;
        set => _algorithm.LearnsFast = value;
    }

    private bool HasBattery => _memory.UsesInsertionPin ? IsInsertionPinLow : _isInserted;

    /// <summary>Programs a gauge with flash for a capacity, as a pack's maker would. One with RAM is left to its host.</summary>
    public void Program(double designCapacityAh)
    {
        lock (Cell)
        {
            if (_part.HasRam)
                return;
            Cell.CatchUp();
            _memory.LoadFlash(designCapacityAh);
            BeginGauging();
        }
    }

    /// <summary>Drives a bq27520's CE pin, or the GPOUT pin of a bq27421 or bq27441.</summary>
    public void SetWakePin(bool high)
    {
        lock (Cell)
        {
            Cell.CatchUp();
            if (high && !_pin && _isOff)
                PowerOn();
            _isOff |= !high && _part.HasEnablePin;
            _pin = high;
        }
    }

    private protected override void PowerOn()
    {
        if (_part.HasRam)
            _memory.LoadRom();
        (_isOff, _hibernates, _isInserted, _configuring) = (_part.HasEnablePin && !_pin && !_isOff, false, false, 0);
        _answersFrom = Cell.Now + TimeSpan.FromSeconds(BootSeconds);
        ResetInterface();
        Restart();
    }

    private protected override void Count(double seconds, double currentA)
    {
        var alert = Mode == GaugeMode.Normal && Math.Abs(currentA) < SleepBelowA ? Math.Min(seconds, Math.Max(_alert, _configuring)) : seconds;
        SupplyMicroampHours += (_part.Microamps[(int)Mode] * alert + _part.Microamps[(int)GaugeMode.Sleep] * (seconds - alert)) / 3600;
        if (_isOff || _hibernates)
            return;

        var measuredA = SenseMicrovolts(currentA) / SenseMilliohms / 1000;
        CountedChargeAh += Math.Max(0, measuredA) * seconds / 3600;
        CountedDischargeAh += Math.Max(0, -measuredA) * seconds / 3600;
        (_alert, _starting) = (_alert - seconds, _starting - seconds);
        if (_configuring > 0)
            _configuring -= seconds;
        else if (_isGauging && HasBattery)
            _algorithm.Count(seconds, measuredA, Cell);
        else if (_starting <= 0)
            BeginGauging();
    }

    private static SimulatedCell CaughtUp(SimulatedCell cell)
    {
        cell.CatchUp();
        return cell;
    }

    private void Restart() => (_isGauging, _starting, _alert, _latched) = (false, StartSeconds, AlertSeconds, null);

    private void BeginGauging()
    {
        (_isGauging, _latched) = (HasBattery, null);
        _algorithm.Start(Cell, forQmax: _part.HasRam);
    }

    private int Measure(string command)
    {
        // Less than 5 mA reads as none.
        var ma = SenseMicrovolts(Cell.CurrentA) / SenseMilliohms is var measured && Math.Abs(measured) < 5 ? 0 : Math.Clamp(measured, -32768, 32767);
        return (int)Math.Round(command switch
        {
            "temp" => 10 * (Cell.TemperatureC + 273.15),
            "volt" => Math.Min(6000, 1000 * Cell.VoltageV),
            "current" => ma,
            "power" => ma * Cell.VoltageV,
            "cycles" => _algorithm.Cycles,
            _ when !_isGauging => 0,
            "rm" => 1000 * _algorithm.RemainingAh,
            "fcc" => 1000 * _algorithm.FullAh,
            "soc" => Math.Ceiling(100 * _algorithm.RemainingAh / _algorithm.FullAh - 1e-6),
            "health" => 0x0300 + Math.Min(100, 100 * _memory.QmaxAh / _memory.DesignAh),
            "tte" => ma < 0 ? Math.Min(0xFFFE, 60_000 * _algorithm.RemainingAh / -ma) : 0xFFFF,
            "ttf" => ma > 0 ? Math.Min(0xFFFE, 60_000 * (_algorithm.FullAh - _algorithm.RemainingAh) / ma) : 0xFFFF,
            _ => 0,
        });
    }
}
