using GaugeActors.Benchmarks;
using GaugeActors.Benchmarks.Chaos;
using GaugeActors.Benchmarks.Chaos.Fleet;
using GaugeActors.Benchmarks.Demo;
using GaugeActors.Benchmarks.Formats;
using GaugeActors.Benchmarks.Performance;
using GaugeActors.Benchmarks.Visits;

switch (args)
{
    case ["accuracy", var folder, .. var plot] when Directory.Exists(folder) && plot.Length <= 1:
        await AccuracyTable.WriteAsync(folder, plot.FirstOrDefault(), Console.Out);
        return 0;
    case ["margins", var folder] when Directory.Exists(folder):
        await MarginTable.WriteAsync(folder, Console.Out);
        return 0;
    case ["boards", var folder] when Directory.Exists(folder):
        await AccuracyTable.WriteBoardsAsync(folder, Console.Out);
        return 0;
    case ["cells", .. var folder] when folder.Length <= 1 && folder.All(Directory.Exists):
        WeakCellTable.Write(folder.FirstOrDefault(), Console.Out);
        return 0;
    case ["visits", var folder, .. var rest] when Directory.Exists(folder) && (rest is [] || (rest is [var asked] && int.TryParse(asked, out var seeds) && seeds > 0)):
        await VisitTable.WriteAsync(folder, rest is [var given] ? int.Parse(given, System.Globalization.CultureInfo.InvariantCulture) : VisitTable.UsualSeeds, Console.Out);
        return 0;
    case ["left-out-visits", var folder] when Directory.Exists(folder):
        await VisitTable.WriteLeftOutAsync(folder, VisitTable.UsualSeeds, Console.Out);
        return 0;
    case ["own-fit", var folder] when Directory.Exists(folder):
        await VisitTable.WriteOwnFitAsync(folder, VisitTable.UsualSeeds, Console.Out);
        return 0;
    case ["profiles", var folder, var output] when Directory.Exists(folder):
        ShippedProfiles.Write(folder, output);
        return 0;
    case ["demo", var text] when int.TryParse(text, out var hours) && hours > 0:
        await DemoScore.WriteAsync(hours, Console.Out);
        return 0;
    case ["demo-profile", var path]:
        return await DemoProfile.WriteAsync(path, Console.Out);
    case ["logs", var text, .. var flags] when int.TryParse(text, out var rows) && rows > 1:
        await LongLogs.WriteAsync(rows, flags, Console.Out);
        return 0;
    case ["formats", var output]:
        await FormatSamples.WriteAsync(output);
        return 0;
    case ["chaos", var from, var many] when int.TryParse(from, out var first) && int.TryParse(many, out var count) && first >= 0 && count > 0:
        return await Campaign.RunAsync(first, count, Console.Out) == 0 ? 0 : 1;
    case ["fleet", var many] when int.TryParse(many, out var count) && count > 0:
        return await Campaign.RunAsync(FleetTrial.FirstSeed, count, Console.Out) == 0 ? 0 : 1;
    case ["performance", .. var parts] when parts.All(PerformanceTable.Names.Contains):
        await PerformanceTable.WriteAsync(parts.Length > 0 ? parts : PerformanceTable.UsualNames, Console.Out);
        return 0;
    default:
        await Console.Error.WriteLineAsync($"""
            accuracy CELLS [PLOT.svg]   Print the accuracy table, from a folder of laboratory logs.
            boards CELLS                Print its rows for packs with a BMS.
            margins CELLS               Choose the filter's constants with each kind of cell left out, and print its accuracy.
            cells [CELLS]               Print the accuracy on packs of unlike cells: simulated, and built from those logs.
            visits LIVES [SEEDS]        Print what is learned from parts of charges alone, from a folder of logs of cells ageing.
            left-out-visits LIVES       The same, with each kind of cell given the constants that are best on the other.
            own-fit LIVES               The same, with profiles fitted to a station's charges alone, beside the generic and the laboratory's.
            profiles CELLS DIR          Fit the shipped profiles to those logs.
            demo HOURS                  Print the accuracy of the demo's swap station against its simulated packs.
            demo-profile FILE.json      Fit the demo's profile to simulated cycler logs.
            logs ROWS [REPLAY FLAGS]    Show time and memory to replay a log of this many rows, and of ten times as many.
            formats DIR                 Write a sample of each stored format, for the upgrade tests.
            chaos FIRST COUNT           Run whole stations through random faults, one for each seed, and check them.
            fleet COUNT                 The same for fleets: packs travel among stations, and the hub is held to their chips.
            performance [PART...]       Print the performance table, or parts of it: {string.Join(' ', PerformanceTable.Names)}.
            """);
        return 2;
}
