using Akka.Hosting;
using GaugeActors;
using GaugeActors.Simulation;
using Microsoft.Extensions.Hosting;

// Three simulated packs under load, with a minute passing in each tenth of a second.
var rig = new SimulatedRig(new FastClock(600));
var line = rig.AddHdqLine("line1");
foreach (var (bay, charge) in new[] { ("A1", 0.9), ("A2", 0.6), ("A3", 0.4) })
{
    var cell = new ModelCell(rig.Clock, capacityAh: 2, charge);
    rig.AddBay(bay, line, "bq26220").Insert(cell);
    cell.Draw(1);
}

var data = Directory.CreateTempSubdirectory();
var builder = Host.CreateEmptyApplicationBuilder(null);
builder.Services.AddAkka("charger", akka => akka
    .ConfigureLoggers(loggers => loggers.LogLevel = Akka.Event.LogLevel.WarningLevel)
    .WithGaugeActors(options =>
    {
        rig.Configure(options); // With real hardware, fill in options.Cells, Buses and Bays.
        options.Journal.Folder = data.FullName;
    }));

using var host = builder.Build();
await host.StartAsync();
await foreach (var (pack, _) in host.Services.GetGaugeStation().WatchAsync().Take(15))
    Console.WriteLine($"{pack.Bay}: {pack.SocPercent:F0} %, {pack.VoltageV:F2} V");

await host.StopAsync();
data.Delete(recursive: true);
