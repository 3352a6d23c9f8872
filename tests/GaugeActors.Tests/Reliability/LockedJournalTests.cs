using System.Net;
using GaugeActors.Simulation;
using GaugeActors.Storage;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Tests.Reliability;

public class LockedJournalTests
{
    // A write is given up after 10 s, and health then says "fails". It may still land once the lock is gone.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_locked_database_shows_in_health_and_nothing_is_lost(bool atStart)
    {
        using var folder = new TempFolder();
        var rig = new SimulatedRig(new FastClock(20));
        var cell = new ModelCell(rig.Clock, charge: 0.9);
        var chip = rig.AddBay("A1", rig.AddHdqLine("line"), "bq26220").Insert(cell);
        var live = await LiveStation.StartAsync(rig, folder.Path, "timers.update = 5s");
        try
        {
            await live.PackAsync("A1", pack => !pack.Stale);
            cell.Draw(0.5);
            await live.PackAsync("A1", pack => pack.DischargedAh > 0);
            await live.Station.QuarantineAsync(((SimulatedMonitor)chip).Id, "Dented");
            if (atStart)
                await live.DisposeAsync();

            using (var other = new SqliteConnection($"Data Source={folder["journal.db"]};Pooling=False"))
            {
                other.Open();
                JournalFolder.Execute(other, "BEGIN EXCLUSIVE");
                if (atStart)
                    live = await LiveStation.StartAsync(rig, folder.Path, "timers.update = 5s");
                await live.HealthAsync(HttpStatusCode.ServiceUnavailable, "The journal fails");
            }

            cell.Rest();
            await live.PackAsync("A1", pack => pack is { Stale: false, Quarantine: "Dented" } && Math.Abs(pack.DischargedAh - chip.CountedDischargeAh) < 1e-9);
            await live.HealthAsync(HttpStatusCode.OK);
            var totals = live.Updates.Select(pack => pack.DischargedAh).ToList();
            Assert.Equal(totals.Order(), totals);
        }
        finally
        {
            await live.DisposeAsync();
        }
    }
}
