using GaugeActors.Simulation;
using GaugeActors.Tests.Http;

namespace GaugeActors.Tests.Dashboard;

public sealed class CapacityChartTests
{
    [SkippableFact]
    public async Task Both_charts_end_at_a_capacity_that_was_learned_after_the_cycle_was_counted()
    {
        var export = await LearnAsync();
        Assert.Equal(1, export.CycleCount);
        Assert.InRange(export.CapacityAh!.Value, 1.79, 1.85);

        await using var host = await HostedStation.StartAsync();
        await host.App.Services.GetGaugeStation().ImportAsync(export);
        await using var dashboard = await DashboardPage.OpenAsync(new Uri(host.Http.BaseAddress!, $"#/packs/{host.PackId}"));
        await dashboard.VisitAsync();
        var learned = FormattableString.Invariant($"{export.CapacityAh:F2}\u00a0Ah");
        await dashboard.SeeAsync("figure:has([aria-label^='Capacity over cycles']) figcaption", $"{learned}  · now");
        await dashboard.SeeAsync("figure:has([aria-label^='Capacity over visits']) figcaption", learned);
        Assert.Empty(dashboard.Errors);
    }

    // The hosted station's pack, worn to 1.8 Ah, goes through one cycle in virtual time.
    private static async Task<PackExport> LearnAsync()
    {
        var rig = new SimulatedRig(new VirtualClock());
        var cell = new ModelCell(rig.Clock, capacityAh: 1.8, charge: 0.95);
        rig.AddBay("A1", rig.AddHdqLine("line"), "bq2019").Insert(cell);
        await using var station = await VirtualStation.StartAsync(rig);
        cell.StartCharge(1);
        station.Run(Minutes(60));
        cell.Draw(1);
        station.Run(Minutes(120));
        return station.Ask<PackExport>(new ExportPack(station.Packs.Single().Id));
    }
}
