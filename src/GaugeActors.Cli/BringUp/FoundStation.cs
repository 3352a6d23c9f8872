using GaugeActors.Devices.Bms;
using static System.FormattableString;

namespace GaugeActors.Cli.BringUp;

/// <summary>Writes the HOCON of a station with the packs found on one line. What they said is in its comments.</summary>
internal static class FoundStation
{
    private const double UnknownCapacityAh = 10, UsualCellV = 3.5, TaperRate = 0.05;

    // Under this, the remaining charge and the percentage are too coarse to give a capacity.
    private const double LeastPercent = 10;

    public static IEnumerable<string> Lines(string port, IReadOnlyList<FoundPack> packs)
    {
        foreach (var pack in packs)
        {
            yield return Comment($"Found {PortScan.Place(pack.Chip, pack.Baud, pack.Address)}.");
            foreach (var line in Describe(pack.Values))
                yield return Comment($"  {line}");
        }

        yield return "gauge-actors {";
        yield return Invariant($"  buses.line {{ kind = serial, port = {Quoted(port)}, baud = {packs[0].Baud} }}");
        foreach (var (index, alike) in packs.GroupBy(pack => string.Join(Environment.NewLine, Cell(pack.Values))).Index())
        {
            yield return "";
            yield return $"  cells.pack{index + 1} {{";
            yield return alike.Key;
            yield return "  }";
            foreach (var pack in alike)
                yield return $"  bays.B{pack.Address ?? 1} {{ bus = line, chip = {pack.Chip.Name}, {(pack.Address is null ? "" : $"address = {pack.Address}, ")}cell = pack{index + 1} }}";
        }

        yield return "}";
    }

    private static IEnumerable<string> Describe(BmsValues pack)
    {
        (string Title, string? Text)[] texts = [("Maker", pack.Maker), ("Model", pack.Model), ("Serial number", SerialNumber.Of(pack.Serial))];
        var report = new Devices.ChipReport { SocPercent = pack.SocPercent, RemainingAh = pack.RemainingAh, FullAh = pack.FullAh };
        return texts.Where(text => text.Text is not null).Select(text => $"{text.Title}: {text.Text}").Concat(BayProbe.Describe(pack.Reading with { Report = report }));
    }

    private static IEnumerable<string> Cell(BmsValues pack)
    {
        var series = pack.Series ?? pack.Reading.CellVoltagesV?.Count;
        var seriesOrGuess = series ?? Math.Max(1, (int)Math.Round((pack.Reading.VoltageV ?? 0) / UsualCellV));
        var statedAh = pack.DesignAh ?? pack.FullAh;
        var workedOutAh = pack is { RemainingAh: >= 0.1, SocPercent: >= LeastPercent } ? Math.Round(100 * pack.RemainingAh.Value / pack.SocPercent.Value, 1) : (double?)null;
        var capacityAh = Math.Clamp(statedAh ?? workedOutAh ?? UnknownCapacityAh, 0.1, 100_000);
        var isLfp = LooksLikeLfp(pack.Reading.VoltageV / seriesOrGuess, pack.SocPercent);

        yield return Invariant($"    series = {seriesOrGuess}{(series is null ? " # A guess: the pack does not say." : "")}");
        yield return Invariant($"    capacity-ah = {capacityAh:0.###}")
            + (statedAh is not null ? "" : workedOutAh is null ? " # A guess: the pack does not say." : " # Worked out from its remaining charge and percentage.");
        yield return Invariant($"    taper-current-a = {TaperRate * capacityAh:0.###}");
        yield return "    # The chemistry and its voltages are a guess from the cells' voltage. Check them against the label before charging.";
        yield return isLfp ? "    chemistry = lfp, empty-voltage = 2.8, full-voltage = 3.55" : "    chemistry = nmc, empty-voltage = 3.0, full-voltage = 4.2";
    }

    // Where the two overlap, LFP is nearly full and NMC is under half. In doubt it is LFP, whose limits are the lower.
    private static bool LooksLikeLfp(double? cellV, double? percent) => (cellV, percent) is not (( > 3.7, _) or ( > 3.45, < 60) or ( > 3.35, < 10));

    // A line break in a pack's text would end the comment.
    private static string Comment(string text) => $"# {string.Concat(text.Select(mark => char.IsControl(mark) || mark is '\u2028' or '\u2029' ? '?' : mark))}";

    private static string Quoted(string text) => $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
}
