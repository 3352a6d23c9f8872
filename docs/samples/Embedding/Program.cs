using Akka.Hosting;
using GaugeActors;
using GaugeActors.Simulation;
using Microsoft.Extensions.Hosting;

// Three simulated packs, with two minutes passing in each second.
var rig = new SimulatedRig(new FastClock(120));
var line = rig.AddHdqLine("line1");
List<ModelCell> cells = [new(rig.Clock, charge: 0.9), new(rig.Clock, charge: 0.7), new(rig.Clock, charge: 0.5)];
foreach (var (index, cell) in cells.Index())
    rig.AddBay($"A{index + 1}", line, "bq26220").Insert(cell);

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
cells.ForEach(cell => cell.Draw(1));
await foreach (var (pack, _) in host.Services.GetGaugeStation().WatchAsync().Take(15))
    Console.WriteLine($"{pack.Bay}: {pack.SocPercent:F0} %, {pack.VoltageV:F2} V");

await host.StopAsync();
data.Delete(recursive: true);
