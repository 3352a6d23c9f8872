using System.Text.RegularExpressions;

namespace GaugeActors.Cli.Logs;

/// <summary>Tells a workbook whose sheets are one cell's log from one that holds several cells'.</summary>
internal static partial class CellSheets
{
    /// <summary>Records under the same header may go on from the chosen ones, which their times will show. Those under another, or named for another cell, can't.</summary>
    /// <returns>The chosen header, with the sheets that hold its records.</returns>
    public static Header Among(Header chosen, List<(Header Header, int Rows)> found)
    {
        bool IsSame(Header other) => other.Names.Select(name => name.Text).SequenceEqual(chosen.Names.Select(name => name.Text));
        var rows = found.Where(one => IsSame(one.Header)).Max(one => one.Rows);
        var sheets = found.Where(one => one.Header.Table.SheetOf(0) is { } name && (IsSame(one.Header) || (one.Header.HasRunningTime && 2 * one.Rows >= rows && !SummarySheet().IsMatch(name))))
            .OrderBy(one => !IsSame(one.Header)).Select(one => (Name: one.Header.Table.SheetOf(0)!, IsSame: IsSame(one.Header))).DistinctBy(sheet => sheet.Name).ToList();
        var header = chosen with { Sheets = [.. sheets.Select(sheet => sheet.Name)] };
        var cells = sheets.Select(sheet => CellInName().Match(sheet.Name).Groups[1].Value.ToUpperInvariant()).Where(cell => cell.Length > 0).Distinct();
        return sheets.Exists(sheet => !sheet.IsSame) || (chosen.Hints.Sheet is null && cells.Count() > 1) ? throw SeveralCells(header) : header;
    }

    public static BadInputException SeveralCells(Header header) =>
        new($"{header.Table.Place(header.Line)}: the sheets {string.Join(", ", header.Sheets.Select(name => $"\"{name}\""))} don't go on from each other, so they seem to be the logs of different cells. Choose one with --sheet, or list one cell's sheets there with commas.") { IsFinal = true };

    [GeneratedRegex("stat|cycle|step|summar|info|plan|result|循环|工步", RegexOptions.IgnoreCase)]
    private static partial Regex SummarySheet();

    [GeneratedRegex(@"(?:cell|battery|pack|sample|zelle)[ _#-]*([a-z]?[0-9]+|(?<=[ _#-])[a-z](?![a-z]))", RegexOptions.IgnoreCase)]
    private static partial Regex CellInName();
}
