namespace GaugeActors.Simulation;

/// <summary>
/// Impedance Track in outline: the depth from a resting voltage, counting between rests, and Qmax from two of them.
/// Its chemistry is <see cref="ModelCell"/>'s. It learns no resistance, and sees nothing of the cell but its terminals.
/// </summary>
internal sealed class SimulatedImpedanceTrackAlgorithm(SimulatedImpedanceTrackMemory memory)
{
    private const double OhmAmpHours = 0.13, ExpectedRate = 0.2, QuitRate = 0.04;
    private const double FirstRestSeconds = 300, SecondRestSeconds = 1800, TaperSeconds = 80;
    private const double LeastSpan = 0.37, PlateauFromV = 3.752, PlateauToV = 3.803;

    private double _charge, _passedAh, _restSeconds, _taperSeconds, _dischargedAh;
    private (double Charge, bool IsUsable)? _first;

    public bool HasFirstReading => _first is not null;

    /// <summary>VOK: charge has moved since the first reading, and the second is still to come.</summary>
    public bool AwaitsSecondReading { get; private set; }

    public bool IsFull { get; private set; }

    public bool LearnsFast { get; set; }

    public int Cycles => (int)(_dischargedAh / (0.9 * memory.DesignAh));

    public double FullAh => (1 - EmptyCharge) * memory.QmaxAh;

    public double RemainingAh => Math.Clamp((_charge - EmptyCharge) * memory.QmaxAh, 0, FullAh);

    private double EmptyCharge => ChargeAt(memory.TerminateV + ExpectedRate * OhmAmpHours);

    /// <summary>Starts from the voltage. Only with next to no current, and if asked, is that also the first reading for Qmax.</summary>
    public void Start(SimulatedCell cell, bool forQmax)
    {
        _charge = ChargeAt(cell.VoltageV - cell.CurrentA * OhmAmpHours / memory.DesignAh);
        (_first, AwaitsSecondReading, IsFull, _restSeconds, _taperSeconds) = (null, false, false, 0, 0);
        if (forQmax && IsResting(cell.CurrentA))
            TakeReading(cell, _charge);
    }

    public void Count(double seconds, double currentA, SimulatedCell cell)
    {
        var ah = currentA * seconds / 3600;
        (_passedAh, _dischargedAh) = (_passedAh + ah, _dischargedAh + Math.Max(0, -ah));
        _charge = Math.Clamp(_charge + ah / memory.QmaxAh, 0, 1);
        _taperSeconds = currentA > 0 && currentA < memory.TaperA && cell.VoltageV > memory.TaperV ? _taperSeconds + seconds : 0;
        if (_taperSeconds >= TaperSeconds)
            (_charge, IsFull) = (1, true);
        IsFull &= _charge > 0.98;
        if (currentA < 0 && cell.VoltageV <= memory.TerminateV)
            _charge = Math.Min(_charge, EmptyCharge);

        var rested = _restSeconds;
        _restSeconds = IsResting(currentA) ? rested + seconds : 0;
        AwaitsSecondReading |= HasFirstReading && _restSeconds == 0;
        if (LearnsFast && IsFull && AwaitsSecondReading && currentA < 0)
            TakeReading(cell, _charge);
        else if ((!HasFirstReading && _restSeconds >= FirstRestSeconds) || (rested < SecondRestSeconds && _restSeconds >= SecondRestSeconds))
            TakeReading(cell, ChargeAt(cell.VoltageV));
    }

    private static double ChargeAt(double volts)
    {
        var (low, high) = (0.0, 1.0);
        while (high - low > 1e-6)
        {
            var middle = (low + high) / 2;
            (low, high) = ModelCell.OpenCircuitV(middle) < volts ? (middle, high) : (low, middle);
        }

        return high;
    }

    private bool IsResting(double currentA) => Math.Abs(currentA) < QuitRate * memory.DesignAh;

    private void TakeReading(SimulatedCell cell, double charge)
    {
        var isUsable = cell.TemperatureC is > 10 and < 40 && cell.VoltageV is < PlateauFromV or > PlateauToV;
        if (isUsable && _first is { IsUsable: true } first && Math.Abs(charge - first.Charge) >= LeastSpan)
        {
            // A change of over a fifth is rejected, and a step is at most a tenth of the design capacity.
            var change = _passedAh / (charge - first.Charge) - memory.QmaxAh;
            if (Math.Abs(change) <= 0.2 * memory.QmaxAh)
                memory.QmaxAh += Math.Clamp(change, -0.1 * memory.DesignAh, 0.1 * memory.DesignAh);
        }

        (_charge, _first, _passedAh, AwaitsSecondReading) = (charge, (charge, isUsable), 0, false);
    }
}
