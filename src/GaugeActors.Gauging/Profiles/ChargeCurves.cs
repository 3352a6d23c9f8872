namespace GaugeActors.Gauging.Profiles;

/// <summary>A cell's charge at one stage of wear.</summary>
/// <param name="Capacity">What it delivers at the curves' load, as a share of design capacity.</param>
/// <param name="ResistanceV">Its polarisation at a steady 1C.</param>
/// <param name="Volts">Its voltage in a charge, less that polarisation, at each of <see cref="ChargeCurves.Depths"/>.</param>
internal sealed record WearStage(double Capacity, double ResistanceV, double[] Volts);

/// <summary>The test that a kind of cell's curves were measured in.</summary>
/// <param name="ChargeRate">The constant current of its charges.</param>
/// <param name="LoadRate">That of its discharges, as a positive rate.</param>
/// <param name="TemperatureC">The mean temperature of its charges.</param>
internal readonly record struct CyclingConditions(double ChargeRate, double LoadRate, double TemperatureC);

/// <summary>How much specimens at the same stage of wear differ, as standard deviations of logarithms.</summary>
/// <param name="SizeShare">In capacity.</param>
/// <param name="ResistanceShare">In resistance.</param>
internal sealed record SpecimenSpread(double SizeShare, double ResistanceShare)
{
    /// <summary>What is assumed of any kind of cell. A few specimens can show more than this, but not prove less.</summary>
    public static readonly SpecimenSpread Least = new(0.025, 0.08);
}

/// <summary>How one kind of cell charges, from new to worn. Past the stages that were measured, it is taken to wear as most cells do.</summary>
internal sealed class ChargeCurves
{
    // A typical cell that has kept a share r of its capacity has a curve shortened by r to this power, and the rest is cut off
    // its empty end. Its resistance is r to the minus second power times a new cell's.
    private const double TypicalShortening = 0.25, TypicalResistanceGrowth = 1.5;

    // Volts for each unit of depth beyond full and beyond empty. They only steer a fit back.
    private const double SlopePastFull = 1.2, SlopePastEmpty = 5;

    private readonly WearStage[] _all;
    private readonly double[] _capacities, _logResistances;

    /// <param name="stages">At least one, with rising capacities.</param>
    /// <param name="conditions">The test that they are from.</param>
    /// <param name="spread">How specimens differ.</param>
    public ChargeCurves(WearStage[] stages, CyclingConditions conditions, SpecimenSpread spread)
    {
        (Stages, Conditions, Spread) = (stages, conditions, spread);
        _all = [Worn(stages[0], 0.3), Worn(stages[0], 0.5), Worn(stages[0], 0.7), Worn(stages[0], 0.85), .. stages, Worn(stages[^1], 1.3)];
        _capacities = [.. _all.Select(stage => stage.Capacity)];
        _logResistances = [.. _all.Select(stage => Math.Log(stage.ResistanceV))];
    }

    /// <summary>Depths as shares of a stage's own capacity, closer together in the taper. They are part of the profile format.</summary>
    public static double[] Depths { get; } = [0, 0.005, 0.01, 0.02, 0.03, 0.045, .. Enumerable.Range(3, 48).Select(step => step / 50.0)];

    public IReadOnlyList<WearStage> Stages { get; }

    public CyclingConditions Conditions { get; }

    public SpecimenSpread Spread { get; }

    /// <summary>They were worked out from the circuit model, because the logs had no whole cycle.</summary>
    public bool AreModelled { get; init; }

    /// <summary>The standard deviation of their capacities, as a share of design, if no discharge measured them.</summary>
    public double? CapacityStdDev { get; init; }

    public bool ShowWear => Stages.Count > 1;

    public WearStage Newest => Stages[^1];

    public ChargeCurve At(double capacity)
    {
        var place = TablePosition.On(_capacities, capacity);
        return new ChargeCurve(_all[place.Index].Volts, _all[place.Index + 1].Volts, place.Share, Math.Exp(place.Of(_logResistances)));
    }

    /// <summary>The same cell on a charger that stops this much lower.</summary>
    public ChargeCurves ChargedLowerBy(double volts) => new(
        [
            .. Stages.Select(stage =>
            {
                var top = Arithmetic.RisingRoot(depth => stage.Volts[0] - volts - VoltsAt(stage, depth), 0, 0.9);
                return new WearStage(stage.Capacity * (1 - top), stage.ResistanceV, [.. Depths.Select(depth => VoltsAt(stage, double.Lerp(top, 1, depth)))]);
            }).OrderBy(stage => stage.Capacity),
        ],
        Conditions,
        Spread)
    { CapacityStdDev = CapacityStdDev };

    private static double VoltsAt(WearStage stage, double depth) => TablePosition.Within(Depths, depth).Of(stage.Volts);

    // The high power keeps the knee at the empty end, while the curve above it is cut short.
    private static WearStage Worn(WearStage stage, double kept)
    {
        var reach = Math.Pow(kept, 1 - TypicalShortening);
        return new WearStage(
            stage.Capacity * kept,
            stage.ResistanceV * Math.Pow(kept, -TypicalResistanceGrowth),
            [.. Depths.Select(depth => VoltsAt(stage, depth * reach + (1 - reach) * Math.Pow(depth, 6)))]);
    }

    /// <summary>The curve between two stages.</summary>
    internal readonly struct ChargeCurve(double[] older, double[] newer, double share, double resistanceV)
    {
        public double ResistanceV => resistanceV;

        public double Volts(double depth) => Volts(TablePosition.Within(Depths, depth))
            + (depth < 0 ? -depth * SlopePastFull : depth > 1 ? (1 - depth) * SlopePastEmpty : 0);

        public double Volts(TablePosition place) => double.Lerp(place.Of(older), place.Of(newer), share);
    }
}
