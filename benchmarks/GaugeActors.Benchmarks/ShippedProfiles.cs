using GaugeActors.Gauging;
using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Benchmarks;

/// <summary>Makes the profiles that ship. The generic ones pool a family's cells at 1 Ah, and admit far more doubt.</summary>
internal static class ShippedProfiles
{
    public static void Write(string cells, string output)
    {
        Directory.CreateDirectory(output);
        void Save(CellProfile profile) => File.WriteAllText(Path.Combine(output, $"{profile.Name}.json"), profile.ToJson());

        var fitted = new[] { DataSet.Panasonic, DataSet.Lg, DataSet.A123 }.AsParallel().AsOrdered()
            .Select(set => (Set: set, Logs: set.Read(cells)))
            .Select(cell => new Fitted(cell.Set, cell.Logs, cell.Set.Fit(cell.Logs)))
            .ToArray();
        Array.ForEach(fitted, cell => Save(cell.Profile));
        Save(Generic("generic-nmc", fitted[..2], emptyVoltage: 3, restV: 0.025));
        Save(Generic("generic-lfp", fitted[2..], emptyVoltage: 2.5, restV: 0.012));
    }

    private static CellProfile Generic(string name, Fitted[] family, double emptyVoltage, double restV)
    {
        var cell = family[0].Set.Cell with { CapacityAh = 1, TaperCurrentA = 0.05 };
        var scaled = family.SelectMany(member => member.Logs.Select(log => log with
        {
            Rows = [.. log.Rows.Select(row => row with { CurrentA = row.CurrentA / member.Profile.QmaxShare / member.Set.Cell.CapacityAh })],
        }));
        var pooled = new DataSet("", name, cell, string.Join(" ", family.Select(member => member.Set.Credit))).Fit(scaled);
        var doubt = new ProfileUncertainty(restV, LoadShare: 0.4, CapacityShare: 0.06, pooled.Doubt.ColdestC, pooled.Doubt.HottestC);
        return new CellProfile(name, pooled.Design with { EmptyVoltage = emptyVoltage }, pooled.QmaxShare, pooled.Model, doubt) { Credit = pooled.Credit };
    }

    private sealed record Fitted(DataSet Set, List<LabLog> Logs, CellProfile Profile);
}
