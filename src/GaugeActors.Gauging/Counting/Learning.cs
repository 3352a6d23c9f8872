using System.Runtime.Serialization;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Counting;

/// <summary>Whether a discharge qualifies for capacity learning, or why not. The numbers are stored.</summary>
internal enum Qualification
{
    NotFromFull = 0,
    Qualified = 1,
    Cold = 2,
    Recharged = 3,
    SelfDischarged = 4,
    Uncounted = 5,
}

/// <summary>Tracks a discharge from full, and learns the capacity from it if it is still qualified at empty.</summary>
[DataContract]
internal readonly record struct Learning
{
    public static Learning FromFull => new() { Qualification = Qualification.Qualified };

    [DataMember(Order = 1)]
    public Qualification Qualification { get; init; }

    [DataMember(Order = 2)]
    public double DischargedAh { get; init; }

    [DataMember(Order = 3)]
    public double DeepestAh { get; init; }

    [DataMember(Order = 4)]
    public double SelfDischargeAh { get; init; }

    public bool IsQualified => Qualification == Qualification.Qualified;

    public Learning Update(in Sample sample, double netAh, Flow flow, Cell cell, GaugeSettings settings)
    {
        if (!IsQualified)
            return this;

        var discharged = Math.Max(0, DischargedAh - netAh);
        var noiseAh = cell.PercentAh(settings.ReversalPercent);
        return this with
        {
            DischargedAh = discharged,
            DeepestAh = Math.Max(DeepestAh, discharged),
            Qualification =
                sample.UncountedAh > 0 ? Qualification.Uncounted
                : DeepestAh - discharged > noiseAh ? Qualification.Recharged
                : flow == Flow.Discharging && sample.TemperatureC < settings.LearningMinimumC ? Qualification.Cold
                : Qualification.Qualified,
        };
    }

    public Learning SelfDischarge(double ah, Cell cell, GaugeSettings settings) => !IsQualified ? this : this with
    {
        DischargedAh = DischargedAh + ah,
        SelfDischargeAh = SelfDischargeAh + ah,
        Qualification = SelfDischargeAh + ah > cell.PercentAh(settings.LearningSelfDischargePercent)
            ? Qualification.SelfDischarged
            : Qualification.Qualified,
    };

    /// <summary>The capacity to keep, now that the pack is empty; and its margin, if it was learned now.</summary>
    /// <param name="capacityAh">The capacity so far.</param>
    /// <param name="overshootAh">Charge drawn after the voltage crossed empty.</param>
    /// <param name="reachableShare">The share of the capacity that this load and temperature could reach.</param>
    /// <param name="cell">The pack's design.</param>
    /// <param name="settings">The step limit.</param>
    /// <param name="findings">Gets the result, or why there is none.</param>
    public (double CapacityAh, double? MarginAh) Conclude(
        double capacityAh, double overshootAh, double reachableShare, Cell cell, GaugeSettings settings, ref Findings findings)
    {
        if (!IsQualified)
        {
            findings.Add(FindingKind.LearningSkipped, $"No capacity was learned: {Obstacle(settings)}.");
            return (capacityAh, null);
        }

        var delivered = DischargedAh - overshootAh;
        var (measured, step) = (delivered / reachableShare, cell.PercentAh(settings.LearningStepPercent));
        var learned = Math.Max(Math.Clamp(measured, capacityAh - step, capacityAh + step), cell.PercentAh(1));
        var limited = learned == measured ? "" : ", held to the step limit";
        findings.Add(
            FindingKind.CapacityLearned,
            $"Delivered {delivered:F3} Ah from full to empty: capacity {capacityAh:F3} to {learned:F3} Ah{limited}.");
        return (learned, CapacityMargin.OfMeasured(learned, measured, cell.CapacityAh));
    }

    private string Obstacle(GaugeSettings settings) => Qualification switch
    {
        Qualification.Cold => FormattableString.Invariant($"the discharge was colder than {settings.LearningMinimumC} °C"),
        Qualification.Recharged => "the pack was charged part-way through",
        Qualification.SelfDischarged => "too much of the discharge was estimated self-discharge",
        Qualification.Uncounted => "some of the discharge was not counted",
        _ => "the discharge did not start from full",
    };
}
