using GaugeActors.Configuration;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Formats;

/// <summary>Writes one of each thing that users store. A release that changes a format adds a folder of these to the upgrade tests.</summary>
internal static class FormatSamples
{
    /// <summary>Replaces any samples that the folder has.</summary>
    public static async Task WriteAsync(string output)
    {
        var work = Directory.CreateTempSubdirectory("gaugeactors-formats");
        var made = work.CreateSubdirectory("made").FullName;
        await WriteChipsAsync(work.CreateSubdirectory("chips").FullName, made);

        var profile = WornProfile.Fit();
        await File.WriteAllTextAsync(Path.Combine(made, "profile.json"), profile.ToJson());
        await using (var map = File.Create(Path.Combine(made, "register-map.conf")))
            await typeof(MapFile).Assembly.GetManifestResourceStream("pace-modbus.conf")!.CopyToAsync(map);
        await new SwapStationSample(profile, work.CreateSubdirectory("fleet").FullName, made).WriteAsync();

        foreach (var file in Directory.GetFiles(made, "*", SearchOption.AllDirectories))
        {
            var target = new FileInfo(Path.Combine(output, Path.GetRelativePath(made, file)));
            target.Directory!.Create();
            File.Copy(file, target.FullName, overwrite: true);
        }

        work.Delete(recursive: true);
    }

    public static string Json(object value) => System.Text.Json.JsonSerializer.Serialize(value, System.Text.Json.JsonSerializerOptions.Web) + "\n";

    // One cycle of three packs, each with another class of chip. Every format has this same story.
    private static async Task WriteChipsAsync(string folder, string output)
    {
        var rig = new SimulatedRig(new VirtualClock());
        var (profile, i2c) = (CellProfile.Shipped("generic-nmc")!, rig.AddI2cBus("i2c"));
        ModelCell[] cells = [new(rig.Clock, charge: 0.95), new(rig.Clock, charge: 0.95), new(rig.Clock, charge: 0.95)];
        var monitor = (SimulatedMonitor)rig.AddBay("A", rig.AddHdqLine("hdq"), "bq2019").Insert(cells[0]);
        rig.AddBay("B", i2c, "ina228", SimulatedRig.DefaultCell with { Profiles = [profile] }).Insert(cells[1]);
        rig.AddBay("C", i2c, "sbs").Insert(cells[2]);

        await using (var station = await VirtualStation.StartAsync(
            rig, options => (options.Timers.Update, options.Journal.SnapshotEvery) = (TimeSpan.FromMinutes(10), 16), folder))
        {
            station.Run(TimeSpan.FromMinutes(1));
            station.Ask<Akka.Done>(new NamePack("B", "named"));
            station.Run(TimeSpan.FromMinutes(9));
            Array.ForEach(cells, cell => cell.Draw(1));
            station.Run(TimeSpan.FromMinutes(100));
            Array.ForEach(cells, cell => cell.StartCharge(1));
            station.Run(TimeSpan.FromMinutes(60));
            Array.ForEach(cells, cell => cell.Rest());
            station.Run(TimeSpan.FromMinutes(20));

            station.Ask<PackAnswer>(new SetCharge(monitor.Id, 90));
            station.Ask<Reservation>(new ReservePack(1) { Holder = "a customer", Duration = TimeSpan.FromDays(7), PackId = monitor.Id });
            station.Ask<PackAnswer>(new QuarantinePack("named", "Dented"));
            await File.WriteAllTextAsync(Path.Combine(output, "export.json"), Json(station.Ask<PackExport>(new ExportPack("named"))));
            await File.WriteAllTextAsync(Path.Combine(output, "packs.json"), Json(station.Packs));
        }

        JournalBackup.Write(folder, output);
        await File.WriteAllTextAsync(Path.Combine(output, "pack-memory.hex"), Convert.ToHexString(monitor.Flash) + "\n");
    }
}
