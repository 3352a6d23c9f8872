using GaugeActors.Benchmarks;

switch (args)
{
    case ["accuracy", var folder, .. var plot] when Directory.Exists(folder) && plot.Length <= 1:
        await AccuracyTable.WriteAsync(folder, plot.FirstOrDefault(), Console.Out);
        return 0;
    case ["profiles", var folder, var output] when Directory.Exists(folder):
        ShippedProfiles.Write(folder, output);
        return 0;
    default:
        await Console.Error.WriteLineAsync("""
            accuracy CELLS [PLOT.svg]   Print the accuracy table, from a folder of laboratory logs.
            profiles CELLS DIR          Fit the shipped profiles to those logs.
            """);
        return 2;
}
