using System.CommandLine;
using System.Text;
using GaugeActors.Cli.Logs.Tables;

namespace GaugeActors.Cli.Logs;

/// <summary>The options that override what is guessed of a log.</summary>
internal sealed class LogOptions
{
    private readonly Dictionary<Quantity, Option<string>> _columns = Enum.GetValues<Quantity>().ToDictionary(
        quantity => quantity, quantity => Text(Flag(quantity, "column"), "NAME|N", $"The log's {Lower(quantity)} column, by its header or its number from 1."));

    private readonly Dictionary<Quantity, Option<string>> _units = Unit.All.GroupBy(unit => unit.Quantity).ToDictionary(
        units => units.Key, units => Choice(Flag(units.Key, "unit"), $"The unit of the log's {Lower(units.Key)}.", [.. units.Select(unit => unit.Name)]));

    private readonly Option<string> _sign = Choice("--sign", "How the log shows the current's direction.", "charge-positive", "discharge-positive", "state");
    private readonly NumberOption _temperature = new("--temperature", "C", "Gauge at this temperature, whatever the log has. [default: 25 if it has none]", -60, 150);
    private readonly Option<string> _dates = Choice("--date-order", "How a date such as 01/02/2026 is read.", "day-first", "month-first");
    private readonly Option<string> _decimal = Choice("--decimal", "The decimal mark in a number such as 1,234.", "point", "comma");
    private readonly Option<string> _gaps = Choice("--gaps", "Across a long gap the cell rested, or the next row's current flowed, or the pack was away from the station. A station's own log needs none of these.", "rest", "hold", "away");
    private readonly Option<bool> _restarts = new("--time-restarts") { Description = "A time that falls has started again from zero." };
    private readonly NumberOption _header = new("--header-line", "N", "The line of the column names.", 1, Table.MostTitleRows, whole: true);
    private readonly Option<string> _delimiter = Choice("--delimiter", "What parts the cells.", [.. TextTable.Delimiters.Keys]);
    private readonly Option<string> _sheet = Text("--sheet", "NAME", "The workbook's sheet, or one cell's sheets with commas between.");
    private readonly Option<string[]> _select = new("--select") { HelpName = "COLUMN=VALUE", Description = "In a log of several cells, read only the rows with this value, such as Channel=3. It may be repeated." };
    private readonly Option<string> _encoding = Text("--encoding", "NAME", "The text's encoding, such as gbk or windows-1252.");

    public static string Flag(Quantity quantity, string what) => $"--{Lower(quantity)}-{what}";

    public static string Lower(Quantity quantity) => quantity.ToString().ToLowerInvariant();

    public void AddTo(Command command)
    {
        foreach (var option in (Option[])[.. _columns.Values, .. _units.Values, _sign, _temperature, _dates, _decimal, _gaps, _restarts, _header, _delimiter, _sheet, _select, _encoding])
            command.Add(option);
    }

    /// <summary>Opens a log and detects its format, showing how far that has come.</summary>
    public LogFile Open(string path, Gauging.Cell cell, ParseResult args, Terminal terminal) =>
        terminal.WithProgress($"Reading {Path.GetFileName(path)}", progress => new LogFile(path, cell, Read(args) with { Progress = progress }));

    private LogHints Read(ParseResult args)
    {
        IEnumerable<(Quantity, string Value)> Given(Dictionary<Quantity, Option<string>> options) =>
            options.Where(option => args.GetValue(option.Value) is not null).Select(option => (option.Key, args.GetValue(option.Value)!));
        bool? Is(Option<string> option, string value) => args.GetValue(option)?.Equals(value, StringComparison.Ordinal);

        return new LogHints
        {
            Columns = Given(_columns).ToDictionary(),
            Units = Given(_units).Select(given => Unit.Named(given.Value)).ToDictionary(unit => unit.Quantity),
            Sign = args.GetValue(_sign) is { } sign ? Enum.Parse<Sign>(sign.Replace("-", ""), ignoreCase: true) : null,
            TemperatureC = args.GetValue(_temperature),
            DayFirst = Is(_dates, "day-first"),
            CommaIsDecimal = Is(_decimal, "comma"),
            HoldsOverGaps = !Is(_gaps, "rest"),
            GapsAreAway = Is(_gaps, "away") ?? false,
            TimeRestarts = args.GetValue(_restarts),
            HeaderLine = (int?)args.GetValue(_header),
            Delimiter = args.GetValue(_delimiter),
            Sheet = args.GetValue(_sheet),
            Selected = [.. (args.GetValue(_select) ?? []).Select(choice => choice.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } column, { Length: > 0 } value]
                ? (column, value)
                : throw new BadInputException($"--select: expected a column and a value, such as Channel=3, found \"{choice}\"."))],
            SeriesIsStated = CellOptions.StatesSeries(args),
            Encoding = args.GetValue(_encoding) is { } name ? EncodingNamed(name) : null,
        };
    }

    private static Encoding EncodingNamed(string name)
    {
        try
        {
            TextFile.AllowCodePages();
            return Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new BadInputException($"--encoding: expected a name such as utf-8, gbk or windows-1252, found \"{name}\".");
        }
    }

    private static Option<string> Text(string flag, string value, string description) => new(flag) { HelpName = value, Description = description };

    private static Option<string> Choice(string flag, string description, params string[] choices) =>
        new Option<string>(flag) { Description = description }.AcceptOnlyFromAmong(choices);
}
