using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Logs;

/// <summary>A log of a cell. It is checked whole when opened, and read again each time its rows are wanted, never held.</summary>
internal sealed class LogFile
{
    private const int MostTitleLines = 200;
    private static readonly string[] Names = ["time_s", "current_a", "voltage_v", "temperature_c"];
    private static readonly string[] Delimiters = [",", ";", "\t", "|"];

    // Past these, a column is in another unit or is not what its name says.
    private static readonly (double Least, double Most)[] Limits = [(-1e10, 1e10), (-10_000, 10_000), (0, 1500), (-60, 150)];

    private readonly int _titleLines;
    private readonly string _delimiter;
    private readonly int[] _columns;

    public LogFile(string path)
    {
        Path = path;
        (_titleLines, _delimiter, _columns) = FindHeader();
        foreach (var row in Rows)
        {
            (First, Last) = (RowCount++ == 0 ? row : First, row);
            PeakCurrentA = Math.Max(PeakCurrentA, Math.Abs(row.CurrentA));
            MeanVoltageV += (row.VoltageV - MeanVoltageV) / RowCount;
        }

        if (RowCount == 0)
            throw new BadInputException($"{path}: there are no rows below the header.");
    }

    public string Path { get; }

    public long RowCount { get; }

    public LogRow First { get; }

    public LogRow Last { get; }

    public double PeakCurrentA { get; }

    public double MeanVoltageV { get; }

    public IEnumerable<LogRow> Rows
    {
        get
        {
            using var text = TextFile.Open(Path);
            for (var line = 0; line <= _titleLines; line++)
                text.ReadLine();

            using var csv = Parser(text, _delimiter);
            for (var time = double.NegativeInfinity; csv.Read();)
            {
                if (csv.Record!.All(string.IsNullOrWhiteSpace) || csv[0].StartsWith('#') || csv[0] == "\u001A")
                    continue;

                var row = new LogRow(Number(csv, 0), Number(csv, 1), Number(csv, 2), Number(csv, 3));
                if (row.TimeS < time)
                    throw new BadInputException($"{Place(csv)}: time_s falls from {time} to {row.TimeS}; expected rows in order of time.");
                time = row.TimeS;
                yield return row;
            }
        }
    }

    /// <summary>Refuses a log whose voltages can't be that cell's.</summary>
    public void CheckVoltages(Cell cell)
    {
        const double Tolerance = 1.2;
        var (least, most) = (cell.EmptyVoltage * cell.Series, cell.FullVoltage * cell.Series);
        if (MeanVoltageV > most * Tolerance || MeanVoltageV < least / Tolerance)
        {
            throw new BadInputException(
                $"{Path}: the voltage averages {MeanVoltageV:G4} V, but {cell.Series} in series should be {least:G4} to {most:G4} V. Check --series and --full-voltage.");
        }
    }

    private (int TitleLines, string Delimiter, int[] Columns) FindHeader()
    {
        using var text = TextFile.Open(Path);
        var nearest = Names.ToList();
        for (var index = 0; index < MostTitleLines && text.ReadLine() is { } line; index++)
        {
            foreach (var delimiter in Delimiters)
            {
                using var csv = Parser(new StringReader(line), delimiter);
                var cells = csv.Read() ? csv.Record!.Select(cell => cell.Trim().ToLowerInvariant().Replace(' ', '_')).ToList() : [];
                var missing = Names.Except(cells).ToList();
                if (missing.Count == 0)
                    return (index, delimiter, [.. Names.Select(name => cells.IndexOf(name))]);
                nearest = missing.Count < nearest.Count ? missing : nearest;
            }
        }

        throw new BadInputException($"{Path}: no header names {string.Join(", ", nearest)}; expected the columns {string.Join(", ", Names)}.");
    }

    private double Number(CsvParser csv, int column)
    {
        var text = _columns[column] < csv.Count ? csv[_columns[column]].Trim() : "";

        // Where commas don't part the cells they are decimal commas; in a quoted cell one could as well mark thousands.
        var plain = (_delimiter == "," ? text : text.Replace(',', '.')).Replace('\u2212', '-');
        if (!double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
            throw new BadInputException($"{Place(csv)}: {Names[column]} is \"{text}\"; expected a plain number, such as 1234.5.");

        var (least, most) = Limits[column];
        return value >= least && value <= most
            ? value
            : throw new BadInputException($"{Place(csv)}: {Names[column]} is {text}; expected {least} to {most}.");
    }

    private string Place(CsvParser csv) => $"{Path}, line {_titleLines + 1 + csv.RawRow}";

    private static CsvParser Parser(TextReader text, string delimiter) => new(
        text, new CsvConfiguration(CultureInfo.InvariantCulture) { Delimiter = delimiter, BadDataFound = null, TrimOptions = TrimOptions.Trim });
}
