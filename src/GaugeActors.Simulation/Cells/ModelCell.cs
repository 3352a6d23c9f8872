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

/// <summary>A 4.2 V lithium cell, as an equivalent circuit, with its own load, charger and protection.</summary>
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

    /// <summary>Makes a rested cell.</summary>
    /// <param name="clock">The simulation's clock.</param>
    /// <param name="capacityAh">Its charge from 4.2 V to 2.8 V at no load.</param>
    /// <param name="charge">The share of that which it holds.</param>
    /// <param name="series">Cells in series.</param>
    public ModelCell(TimeProvider clock, double capacityAh = 2, double charge = 0.5, int series = 1)
        : base(clock)
    {
        (_designAh, CapacityAh, Charge, Series) = (capacityAh, capacityAh, charge, series);
        VoltageV = series * OpenCircuitV(charge);
    }

    /// <summary>Cells in series.</summary>
    public int Series { get; }

    /// <summary>The true capacity.</summary>
    public double CapacityAh { get; private set; }

    /// <summary>The true share of that capacity which it holds.</summary>
    public double Charge { get; private set; }

    /// <summary>The true charge missing from full.</summary>
    public double DepthAh => (1 - Charge) * CapacityAh;

    /// <summary>The load is cut when a cell falls to this voltage. The default is 2.8.</summary>
    public double CutoffVoltage { get; init; } = 2.8;

    /// <summary>Its capacity when new.</summary>
    internal double DesignAh => _designAh;

    /// <summary>Draws a steady current, given as a positive number, until the cut-off.</summary>
    public void Draw(double amps) => Change(() => (_demandA, _routine) = (-amps, null));

    /// <summary>Charges at a steady current, then at 4.2 V a cell until the current falls to C/40.</summary>
    public void StartCharge(double amps) => Change(() => (_demandA, _routine) = (amps, null));

    /// <summary>Stops all current.</summary>
    public void Rest() => Change(() => (_demandA, _routine) = (0, null));

    /// <summary>Follows a routine, after finishing any charge or discharge that is under way.</summary>
    public void Follow(Routine routine) => Change(() => (_routine, _restUntil) = (routine, Age + routine.Rest.TotalSeconds));

    /// <summary>Sets its charger's enable input, which is on at first. While that is off a charge waits, or ends if it is nearly done.</summary>
    public void EnableCharger(bool on) => Change(() => _chargerEnabled = on);

    /// <summary>Sets the temperature.</summary>
    public void SetTemperature(double celsius) => Change(() => TemperatureC = celsius);

    /// <summary>Ages the cell, keeping its share of charge.</summary>
    /// <param name="capacityShare">Its capacity against a new cell's.</param>
    /// <param name="resistanceFactor">Its resistance against a new cell's.</param>
    public void Fade(double capacityShare, double resistanceFactor = 1) =>
        Change(() => (CapacityAh, _resistanceFactor) = (_designAh * capacityShare, resistanceFactor));

    private protected override double Step(double until)
    {
        if (_demandA == 0 && _routine is { } routine && Age >= _restUntil)
            _demandA = Charge > 0.6 ? -routine.LoadA : routine.ChargeA;

        var idle = _demandA == 0 && _routine is null;
        var reached = idle ? until : Math.Min(until, _demandA == 0 ? _restUntil : Age + LongestStepSeconds);
        var seconds = reached - Age;
        var scale = _resistanceFactor / _designAh * Math.Exp(0.025 * (25 - TemperatureC)) * (1 + Math.Exp(-10 * Math.Max(0, Charge)));

        var acceptedA = _chargerEnabled ? (ChargerVoltage - OpenCircuitV(Charge) - _polarisationV) / (OhmicOhms * scale) : 0;
        CurrentA = _demandA > 0 ? Math.Clamp(acceptedA, 0, _demandA) : _demandA;
        Charge += CurrentA * seconds / 3600 / CapacityAh;
        _polarisationV = double.Lerp(CurrentA * PolarisationOhms * scale, _polarisationV, Math.Exp(-seconds / PolarisationSeconds));
        var cellV = Math.Min(OpenCircuitV(Charge) + _polarisationV + CurrentA * OhmicOhms * scale, ChargerVoltage);
        VoltageV = Series * cellV;

        if (_demandA > 0 && (_chargerEnabled ? CurrentA < ChargerStopRate * _designAh : Charge > NearlyFull))
            (_demandA, _restUntil) = (0, reached + ((_routine?.RestWhenFull ?? _routine?.Rest)?.TotalSeconds ?? 0));
        else if (_demandA < 0 && cellV <= CutoffVoltage)
            (_demandA, _restUntil) = (0, reached + (_routine?.Rest.TotalSeconds ?? 0));
        return reached;
    }

    internal static double OpenCircuitV(double charge) => 3.42 + 0.55 * charge + 0.23 * charge * charge * charge - 0.62 * Math.Exp(-28 * charge);

    private void Change(Action change)
    {
        lock (this)
        {
            CatchUp();
            change();
        }
    }
}
