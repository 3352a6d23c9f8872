using System.Globalization;
using GaugeActors.Gauging;

namespace GaugeActors.Benchmarks;

/// <summary>A laboratory log, with the cycler's own count of charge, which no gauge sees.</summary>
internal sealed record LabLog(string Name, LogRow[] Rows, double[] ReferenceAh)
{
    private static readonly string[] NotDrives = ["hppc", "c20", "c30", "1c", "2c", "0p5c"];

    public bool IsDrive => !NotDrives.Any(Name.Contains);

    /// <summary>The chamber's temperature, from a name such as <c>n10C_us06</c>.</summary>
    public int Celsius => int.Parse(Name[..Name.IndexOf('C')].Replace('n', '-'), CultureInfo.InvariantCulture);

    public bool IsSlow => Name.Contains("c20") || Name.Contains("c30");

    /// <summary>The log of a cell this many times as large: at the same currents, everything takes that much longer.</summary>
    public LabLog Scaled(double size) =>
        new(Name, Array.ConvertAll(Rows, row => row with { TimeS = row.TimeS * size }), Array.ConvertAll(ReferenceAh, ah => ah * size));

    public static LabLog Read(string path)
    {
        var rows = File.ReadLines(path).Skip(1).Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))).ToList();
        return new LabLog(Path.GetFileNameWithoutExtension(path), [.. rows.Select(r => new LogRow(r[0], r[1], r[2], r[3]))], [.. rows.Select(r => r[4])]);
    }
}

/// <summary>One cell's public data set.</summary>
internal sealed record DataSet(string Folder, string Name, Cell Cell, string Credit)
{
    public static DataSet Panasonic { get; } = new(
        "panasonic_18650pf",
        "panasonic-18650pf",
        new Cell { CapacityAh = 2.9, EmptyVoltage = 2.5, FullVoltage = 4.2, TaperCurrentA = 0.1 },
        "Fitted to measurements by P. Kollmeyer, University of Wisconsin-Madison, 2018, doi:10.17632/wykht8y7tg.1, CC BY 4.0.");

    public static DataSet Lg { get; } = new(
        "lg_18650hg2",
        "lg-18650hg2",
        new Cell { CapacityAh = 3, EmptyVoltage = 2.8, FullVoltage = 4.2, TaperCurrentA = 0.1 },
        "Fitted to measurements by P. Kollmeyer and others, McMaster University, 2020, doi:10.17632/cp3473x7xv.3, CC BY 4.0.");

    public static DataSet A123 { get; } = new(
        "a123_lfp",
        "a123-lfp",
        new Cell { CapacityAh = 2.06, EmptyVoltage = 2, FullVoltage = 3.6, TaperCurrentA = 0.1 },
        "Fitted to measurements by G. Plett, University of Colorado Colorado Springs, from batterysim/esctoolbox-python (MIT).");

    /// <summary>Its logs, but for the long cycling runs: the aged one is kept for testing.</summary>
    public List<LabLog> Read(string cells) =>
        [.. Directory.GetFiles(Path.Combine(cells, Folder), "*.csv").Where(path => !path.Contains("_cycling_")).Order(StringComparer.Ordinal).Select(LabLog.Read)];

    public CellProfile Fit(IEnumerable<LabLog> logs)
    {
        var fitter = new ProfileFitter(Cell);
        foreach (var log in logs)
            fitter.Add(log.Name, log.Rows);
        return fitter.Fit(Name, Credit).Profile;
    }
}
