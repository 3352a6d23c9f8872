namespace GaugeActors.Simulation;

/// <summary>A routine of discharge, rest, charge and rest, repeated for ever.</summary>
/// <param name="LoadA">The discharge current, as a positive number.</param>
/// <param name="ChargeA">The charger's constant current.</param>
/// <param name="Rest">The pause after each.</param>
public sealed record Routine(double LoadA, double ChargeA, TimeSpan Rest)
{
    /// <summary>The pause after a charge, if that is not <see cref="Rest"/>.</summary>
    public TimeSpan? RestWhenFull { get; init; }
}

/// <summary>A 4.2 V lithium cell, or several in series, as an equivalent circuit, with its own load, charger and protection.</summary>
public sealed class ModelCell : SimulatedCell
{
    private const double ChargerVoltage = 4.2;
    private const double ChargerStopRate = 0.025;
    private const double PolarisationSeconds = 90;
    private const double LongestStepSeconds = 10;

    // A charger that is switched off above this share has finished; below it, it waits to carry on.
    private const double NearlyFull = 0.95;

    // At 25 °C for a 1 Ah cell; a larger cell has less in proportion.
    private const double OhmicOhms = 0.08, PolarisationOhms = 0.05;

    private readonly double _designAh;
    private double _demandA, _polarisationV, _restUntil, _resistanceFactor = 1;
    private bool _chargerEnabled = true;
    private Routine? _routine;
    private double _likeCellV;
    private double? _chargerA, _chargerCellV, _tripEndsAt;

    // Each is null until it is needed, so that a pack of like cells costs no more than one cell.
    private SeriesCell[]? _cells;
    private double?[]? _forcedV;

    /// <summary>Makes a rested cell.</summary>
    /// <param name="clock">The simulation's clock.</param>
    /// <param name="capacityAh">Its charge from 4.2 V to 2.8 V at no load.</param>
    /// <param name="charge">The share of that which it holds.</param>
    /// <param name="series">Cells in series.</param>
    public ModelCell(TimeProvider clock, double capacityAh = 2, double charge = 0.5, int series = 1)
        : base(clock)
    {
        (_designAh, CapacityAh, Charge, Series) = (capacityAh, capacityAh, charge, series);
        _likeCellV = OpenCircuitV(charge);
        VoltageV = series * _likeCellV;
    }

    /// <summary>Cells in series.</summary>
    public int Series { get; }

    /// <summary>The true capacity of a cell that <see cref="SetCell"/> has not changed.</summary>
    public double CapacityAh { get; private set; }

    /// <summary>The true share of that capacity which it holds.</summary>
    public double Charge { get; private set; }

    /// <summary>The true charge missing from full.</summary>
    public double DepthAh => (1 - Charge) * CapacityAh;

    /// <summary>The true charge that can be drawn, at no load, before the lowest cell is empty.</summary>
    internal double UsableAh => CapacityAh * (_cells?.Min(cell => cell.Charge * cell.CapacityShare) ?? Charge);

    /// <inheritdoc/>
    public override IReadOnlyList<double> CellVoltagesV
    {
        get
        {
            lock (this)
                return [.. Enumerable.Range(0, Series).Select(ReportedV)];
        }
    }

    /// <summary>The load is cut when the lowest cell falls to this voltage. The default is 2.8.</summary>
    public double CutoffVoltage { get; init; } = 2.8;

    /// <summary>Its capacity when new.</summary>
    internal double DesignAh => _designAh;

    /// <summary>Draws a steady current, given as a positive number, until the cut-off.</summary>
    public void Draw(double amps) => Change(() => (_demandA, _routine, _tripEndsAt) = (-amps, null, null));

    /// <summary>Charges at a steady current, then with the highest cell at 4.2 V until the current falls to C/40.</summary>
    public void StartCharge(double amps) => Change(() => (_demandA, _routine) = (amps, null));

    /// <summary>Stops all current.</summary>
    public void Rest() => Change(() => (_demandA, _routine) = (0, null));

    /// <summary>Follows a routine, after finishing any charge or discharge that is under way.</summary>
    public void Follow(Routine routine) => Change(() => (_routine, _restUntil, _tripEndsAt) = (routine, Age + routine.Rest.TotalSeconds, null));

    /// <summary>Sets its charger's enable input, which is on at first. While that is off a charge waits, or ends if it is nearly done.</summary>
    public void EnableCharger(bool on) => Change(() => _chargerEnabled = on);

    /// <summary>Sets the temperature.</summary>
    public void SetTemperature(double celsius) => Change(() => TemperatureC = celsius);

    /// <summary>Ages the cell, keeping its share of charge.</summary>
    /// <param name="capacityShare">Its capacity against a new cell's.</param>
    /// <param name="resistanceFactor">Its resistance against a new cell's.</param>
    public void Fade(double capacityShare, double resistanceFactor = 1) =>
        Change(() => (CapacityAh, _resistanceFactor) = (_designAh * capacityShare, resistanceFactor));

    /// <summary>One trip with a customer: the cell wears a little more, and a load runs until it is down to a share of its charge.</summary>
    /// <param name="loadA">The load, as a positive current.</param>
    /// <param name="downTo">The share of its charge that it comes back with.</param>
    /// <param name="capacityLoss">The capacity that it loses, as a share of a new cell's.</param>
    /// <param name="resistanceGrowth">The resistance that it gains, as a share of a new cell's.</param>
    internal void GoOnTrip(double loadA, double downTo, double capacityLoss = 0, double resistanceGrowth = 0) => Change(() =>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(loadA);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(capacityLoss, CapacityAh / _designAh);
        (CapacityAh, _resistanceFactor) = (CapacityAh - capacityLoss * _designAh, _resistanceFactor + resistanceGrowth);
        (_demandA, _routine, _tripEndsAt) = (-loadA, null, downTo);
    });

    /// <summary>Makes one cell unlike the others.</summary>
    /// <param name="number">Its place in the pack, from 1.</param>
    /// <param name="chargeShift">Its share of charge, less <see cref="Charge"/>: -0.1 is 10 points low.</param>
    /// <param name="capacityShare">Its capacity against the others'.</param>
    /// <param name="resistanceFactor">Its resistance against the others'.</param>
    internal void SetCell(int number, double chargeShift = 0, double capacityShare = 1, double resistanceFactor = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(number, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(number, Series);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(capacityShare);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(resistanceFactor);
        Change(() =>
        {
            _cells ??= [.. Enumerable.Repeat(new SeriesCell(Charge, 1, 1, _polarisationV, _likeCellV), Series)];
            var cellV = OpenCircuitV(Charge + chargeShift) + resistanceFactor * (_likeCellV - OpenCircuitV(Charge));
            _cells[number - 1] = new SeriesCell(Charge + chargeShift, capacityShare, resistanceFactor, resistanceFactor * _polarisationV, cellV);
            VoltageV = ReportedPackV();
        });
    }

    /// <summary>Makes a cell report a voltage, which the pack's then includes. Its load and charger still go by the true one.</summary>
    /// <param name="volts">The voltage, or null for the true one again.</param>
    /// <param name="number">The cell, from 1, or null for every cell.</param>
    internal void ForceCellVoltage(double? volts, int? number = null) => Change(() =>
    {
        _forcedV ??= new double?[Series];
        Array.Fill(_forcedV, volts, number - 1 ?? 0, number is null ? Series : 1);
        VoltageV = ReportedPackV();
    });

    /// <summary>Gives its charger set-points, for this charge and later ones. It starts no charge.</summary>
    /// <param name="amps">The constant current, or null for the one that the charge was started with. At 0 a charge waits.</param>
    /// <param name="packVolts">The constant voltage across the pack, or null for 4.2 V a cell.</param>
    internal void SetCharger(double? amps, double? packVolts) => Change(() => (_chargerA, _chargerCellV) = (amps, packVolts / Series));

    private protected override double Step(double until)
    {
        if (_demandA == 0 && _routine is { } routine && Age >= _restUntil)
            _demandA = Charge > 0.6 ? -routine.LoadA : routine.ChargeA;

        var idle = _demandA == 0 && _routine is null;
        var reached = idle ? until : Math.Min(until, _demandA == 0 ? _restUntil : Age + LongestStepSeconds);
        var seconds = reached - Age;
        var (scale, chargerV) = (ResistanceScale(Charge), _chargerCellV ?? ChargerVoltage);

        var isOn = _chargerEnabled && !(_chargerA <= 0) && chargerV > 0;
        var acceptedA = !isOn ? 0
            : _cells is null ? (chargerV - OpenCircuitV(Charge) - _polarisationV) / (OhmicOhms * scale)
            : AcceptedA(_cells, chargerV);
        CurrentA = _demandA > 0 ? Math.Clamp(acceptedA, 0, Math.Max(0, _chargerA ?? _demandA)) : _demandA;
        Charge += CurrentA * seconds / 3600 / CapacityAh;
        var kept = Math.Exp(-seconds / PolarisationSeconds);
        _polarisationV = double.Lerp(CurrentA * PolarisationOhms * scale, _polarisationV, kept);
        var highestV = Math.Max(chargerV, ChargerVoltage);
        _likeCellV = Math.Min(OpenCircuitV(Charge) + _polarisationV + CurrentA * OhmicOhms * scale, CurrentA > 0 ? chargerV : highestV);
        var lowestV = _cells is null ? _likeCellV : StepCells(_cells, seconds, kept, highestV);
        VoltageV = _cells is null && _forcedV is null ? Series * _likeCellV : ReportedPackV();

        // A small set-point is not the end of a charge.
        var taperA = _chargerA is null ? CurrentA : acceptedA;
        if (_demandA > 0 && (isOn ? taperA < ChargerStopRate * _designAh : (_cells?.Max(cell => cell.Charge) ?? Charge) > NearlyFull))
            (_demandA, _restUntil) = (0, reached + ((_routine?.RestWhenFull ?? _routine?.Rest)?.TotalSeconds ?? 0));
        else if (_demandA < 0 && (lowestV <= CutoffVoltage || Charge <= _tripEndsAt))
            (_demandA, _restUntil) = (0, reached + (_routine?.Rest.TotalSeconds ?? 0));
        return reached;
    }

    private double ResistanceScale(double charge) =>
        _resistanceFactor / _designAh * Math.Exp(0.025 * (25 - TemperatureC)) * (1 + Math.Exp(-10 * Math.Max(0, charge)));

    // The charger holds the pack's voltage, and the BMS lowers the current to hold the highest cell's.
    private double AcceptedA(SeriesCell[] cells, double chargerV)
    {
        var (leastA, packV, packOhms) = (double.MaxValue, 0.0, 0.0);
        foreach (var cell in cells)
        {
            var (volts, ohms) = (OpenCircuitV(cell.Charge) + cell.PolarisationV, OhmicOhms * cell.ResistanceFactor * ResistanceScale(cell.Charge));
            (leastA, packV, packOhms) = (Math.Min(leastA, (Math.Max(chargerV, ChargerVoltage) - volts) / ohms), packV + volts, packOhms + ohms);
        }

        return Math.Min(leastA, (Series * chargerV - packV) / packOhms);
    }

    // Returns the lowest voltage.
    private double StepCells(SeriesCell[] cells, double seconds, double kept, double highestV)
    {
        var lowestV = double.MaxValue;
        foreach (ref var cell in cells.AsSpan())
        {
            var scale = cell.ResistanceFactor * ResistanceScale(cell.Charge);
            cell.Charge += CurrentA * seconds / 3600 / (CapacityAh * cell.CapacityShare);
            cell.PolarisationV = double.Lerp(CurrentA * PolarisationOhms * scale, cell.PolarisationV, kept);
            cell.VoltageV = Math.Clamp(OpenCircuitV(cell.Charge) + cell.PolarisationV + CurrentA * OhmicOhms * scale, 0, CurrentA > 0 ? highestV : double.MaxValue);
            lowestV = Math.Min(lowestV, cell.VoltageV);
        }

        return lowestV;
    }

    private double ReportedV(int index) => _forcedV?[index] ?? _cells?[index].VoltageV ?? _likeCellV;

    private double ReportedPackV() => Enumerable.Range(0, Series).Sum(ReportedV);

    internal static double OpenCircuitV(double charge) => 3.42 + 0.55 * charge + 0.23 * charge * charge * charge - 0.62 * Math.Exp(-28 * charge);

    private void Change(Action change)
    {
        lock (this)
        {
            CatchUp();
            change();
        }
    }

    private record struct SeriesCell(double Charge, double CapacityShare, double ResistanceFactor, double PolarisationV, double VoltageV);
}
