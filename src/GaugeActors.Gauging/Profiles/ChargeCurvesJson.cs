using System.Globalization;
using System.Text.Json.Serialization;

namespace GaugeActors.Gauging.Profiles;

/// <summary>The stored form of <see cref="ChargeCurves"/>, in physical units: a profile's <c>wear</c> section.</summary>
internal sealed record ChargeCurvesJson(double ChargeCurrentA, double LoadA, double TemperatureC, SpecimenSpread Spread, ChargeCurvesJson.Stage[] Stages)
{
    private const int MostStages = 64;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? CapacityStdDevAh { get; init; }

    public static ChargeCurvesJson Of(ChargeCurves curves, double capacityAh) => new(
        Rounded(curves.Conditions.ChargeRate * capacityAh),
        Rounded(curves.Conditions.LoadRate * capacityAh),
        Math.Round(curves.Conditions.TemperatureC, 1),
        new SpecimenSpread(Math.Round(curves.Spread.SizeShare, 3), Math.Round(curves.Spread.ResistanceShare, 3)),
        [
            .. curves.Stages.Select(stage => new Stage(
                Rounded(stage.Capacity * capacityAh), Rounded(1000 * stage.ResistanceV / capacityAh), [.. stage.Volts.Select(volts => Math.Round(volts, 4))])),
        ])
    { CapacityStdDevAh = curves.CapacityStdDev is { } share ? Rounded(share * capacityAh) : null };

    /// <summary>The curves; null if anything is wrong with them, which is then added to the faults.</summary>
    public ChargeCurves? Build(double capacityAh, List<string> faults)
    {
        var known = faults.Count;
        void Expect(bool holds, string name, string expected)
        {
            if (!holds)
                faults.Add($"wear.{name}: expected {expected}.");
        }

        Expect(ChargeCurrentA / capacityAh is >= 0.001 and <= 100, "chargeCurrentA", "a positive current");
        Expect(LoadA / capacityAh is >= 0.001 and <= 100, "loadA", "a positive current");
        Expect(TemperatureC is >= -60 and <= 100, "temperatureC", "-60 to 100");
        Expect(CapacityStdDevAh / capacityAh is null or (>= 0 and <= 1), "capacityStdDevAh", "0 to the design capacity");
        Expect(Spread is { SizeShare: >= 0.001 and <= 1, ResistanceShare: >= 0.001 and <= 2 }, "spread", "small positive numbers");
        Expect(
            Stages.Length is >= 1 and <= MostStages && Stages.Zip(Stages.Skip(1)).All(pair => pair.Second.CapacityAh > pair.First.CapacityAh),
            "stages",
            $"1 to {MostStages}, with capacities that rise");
        foreach (var (index, stage) in Stages.Index())
        {
            Expect(stage.CapacityAh / capacityAh is >= 0.1 and <= 3, $"stages[{index}].capacityAh", "0.1 to 3 times the design capacity");
            Expect(stage.Milliohms * capacityAh / 1000 is >= 1e-4 and <= 100, $"stages[{index}].milliohms", "a positive resistance");
            Expect(stage.Volts.Length == ChargeCurves.Depths.Length && stage.Volts.All(volts => volts is >= -5 and <= 6), $"stages[{index}].volts", $"{ChargeCurves.Depths.Length} numbers from -5 to 6");
        }

        return faults.Count > known ? null : new ChargeCurves(
            [.. Stages.Select(stage => new WearStage(stage.CapacityAh / capacityAh, stage.Milliohms * capacityAh / 1000, stage.Volts))],
            new CyclingConditions(ChargeCurrentA / capacityAh, LoadA / capacityAh, TemperatureC),
            Spread)
        { CapacityStdDev = CapacityStdDevAh / capacityAh };
    }

    private static double Rounded(double value) => double.Parse(value.ToString("G5", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    internal sealed record Stage(double CapacityAh, double Milliohms, double[] Volts);
}
