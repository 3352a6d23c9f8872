using System.CommandLine;
using GaugeActors.Configuration;
using GaugeActors.Gauging;

namespace GaugeActors.Cli;

/// <summary>The options that describe a cell.</summary>
internal sealed class CellOptions
{
    public const int MostInSeries = 256;

    private const string SeriesFlag = "--series";
    private const double LeastTaperA = 1e-9, MostTaperA = 10_000;

    // Unless --taper-current is given, a charge is assumed to end at C/20.
    private const double DefaultTaperRate = 0.05;

    private readonly Option<string> _profile = new("--cell")
    {
        HelpName = "NAME|FILE.json",
        Description = $"A profile, whose figures the options below override: a file from fit, or one of {string.Join(", ", CellProfile.ShippedNames)}.",
    };

    private readonly NumberOption _capacity = new("--capacity", "AH", "The design capacity.", 0.000_001, 100_000);
    private readonly NumberOption _empty = new("--empty-voltage", "V", "A cell's voltage at empty. [default: 3.0, or 2.5 if full is under 3.9]", 0.5, 5);
    private readonly NumberOption _full = new("--full-voltage", "V", "A cell's voltage at full. [default: 4.2]", 0.5, 5);
    private readonly NumberOption _taper = new("--taper-current", "A", "The current at which a charge is complete. [default: C/20]", LeastTaperA, MostTaperA);
    private readonly NumberOption _series = new(SeriesFlag, "N", "Cells in series. [default: as many as the log has columns for, or 1]", 1, MostInSeries, whole: true);

    public static bool StatesSeries(ParseResult args) => args.GetValue<double?>(SeriesFlag) is not null;

    public void AddTo(Command command)
    {
        foreach (var option in new Option[] { _profile, _capacity, _empty, _full, _taper, _series })
            command.Add(option);
    }

    public Cell Read(ParseResult args)
    {
        var profile = args.GetValue(_profile) is { } name ? Load(name) : null;
        var design = profile?.Cell;
        var capacity = args.GetValue(_capacity) ?? (profile is null || ProfileSource.IsGeneric(profile)
            ? throw new BadInputException($"The cell's capacity is not known: give --capacity, in Ah{(profile is null ? ", or --cell" : "")}.")
            : design!.CapacityAh);
        var full = args.GetValue(_full) ?? design?.FullVoltage ?? 4.2;
        var cell = new Cell
        {
            CapacityAh = capacity,
            FullVoltage = full,
            EmptyVoltage = args.GetValue(_empty) ?? design?.EmptyVoltage ?? (full < 3.9 ? 2.5 : 3.0),
            TaperCurrentA = args.GetValue(_taper) ?? Math.Clamp(capacity * (design?.TaperCurrentA / design?.CapacityAh ?? DefaultTaperRate), LeastTaperA, MostTaperA),
            Series = (int)(args.GetValue(_series) ?? 1),
            Chemistry = design?.Chemistry,
            Profiles = design?.Profiles ?? [],
        };
        if (cell.EmptyVoltage >= cell.FullVoltage)
            throw new BadInputException($"--empty-voltage: expected less than the full voltage ({cell.FullVoltage}), found {cell.EmptyVoltage}.");
        if (cell.TaperCurrentA > cell.CapacityAh)
            throw new BadInputException($"--taper-current: expected amperes, at most 1C ({cell.CapacityAh}), found {cell.TaperCurrentA}.");
        return cell;
    }

    private static CellProfile Load(string name)
    {
        try
        {
            return ProfileSource.Load(name, folder: "");
        }
        catch (FormatException error)
        {
            throw new BadInputException($"--cell: {error.Message}");
        }
    }
}
