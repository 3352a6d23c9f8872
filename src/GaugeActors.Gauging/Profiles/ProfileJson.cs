using System.ComponentModel.DataAnnotations;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace GaugeActors.Gauging.Profiles;

/// <summary>A profile's stored form, in physical units. docs/reference/formats.md describes it.</summary>
internal static partial class ProfileJson
{
    // Version 2 adds the wear section. A profile without one is written as version 1, which release 1.0 reads.
    private const int Version = 2;
    private const int MostKnots = 256, MostFaults = 20;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    public static string Write(CellProfile profile)
    {
        var (cell, model) = (profile.Design, profile.Model);
        double[] Line(int at, int count, Func<double, double> unit) => [.. model.Values.Skip(at).Take(count).Select(unit)];
        double[][] Grid(int at, Func<double, double> unit) => [.. Line(at, model.GridSize, unit).Chunk(model.Depths.Length)];
        double[][] Milliohms(int index) => Grid(model.ResistanceAt(index), log => Exp(log + Math.Log(1000 / cell.CapacityAh)));

        var document = new Document(
            profile.MeasuredCharges is null ? 1 : Version,
            profile.Name,
            new Design(cell.CapacityAh, cell.EmptyVoltage, cell.FullVoltage, cell.TaperCurrentA, cell.Family),
            Math.Round(profile.QmaxShare * cell.CapacityAh, 6),
            profile.Doubt,
            new OpenCircuit(model.OcvDepths, Line(0, model.OcvDepths.Length, Volts)),
            model.Depths,
            model.TemperaturesC,
            Grid(model.OcvShiftAt, Volts),
            Line(model.HysteresisAt, model.Depths.Length, Volts),
            Line(model.ChargeFactorAt, model.Depths.Length, Exp),
            Line(model.HeatingAt, model.TemperaturesC.Length, Exp),
            Milliohms(Circuit.Ohmic),
            Milliohms(Circuit.Transfer),
            Exp(model.Values[model.TransferScaleAt]),
            [
                .. Enumerable.Range(0, Lags.Count).Select(k => new Lag(
                    Lags.Seconds[k],
                    Milliohms(Circuit.FirstLag + k),
                    k < Lags.FirstSlow ? null : Line(model.DiffusionAt(k - Lags.FirstSlow), model.TemperaturesC.Length, Exp))),
            ])
        { Credit = profile.Credit, Wear = profile.MeasuredCharges is { } curves ? ChargeCurvesJson.Of(curves, cell.CapacityAh) : null };

        // A row of numbers reads better on one line.
        return NumberRow().Replace(JsonSerializer.Serialize(document, Options), row => Regex.Replace(row.Value, @"\s+", "").Replace(",", ", ")) + "\n";
    }

    public static CellProfile Read(string json)
    {
        try
        {
            using var parsed = JsonDocument.Parse(json.TrimStart('\uFEFF'), new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
            if (parsed.RootElement.ValueKind != JsonValueKind.Object || !parsed.RootElement.TryGetProperty("profileVersion", out var version))
                throw new FormatException("profileVersion is missing; expected a profile made by gaugeactors fit.");
            if (version.ToString() is not ("1" or "1.0" or "2" or "2.0"))
                throw new FormatException($"profileVersion is {version}; this GaugeActors reads versions 1 and {Version}.");

            var faults = ProfileShape.Faults(parsed.RootElement, typeof(Document), "").ToList();
            var profile = faults.Count == 0 ? Build(parsed.Deserialize<Document>(Options)!, faults) : null;
            return profile ?? throw new FormatException(string.Join('\n', faults.Count > MostFaults ? [.. faults[..MostFaults], $"And {faults.Count - MostFaults} more."] : faults));
        }
        catch (JsonException error)
        {
            throw new FormatException(error.Path is null
                ? $"line {error.LineNumber + 1}, column {error.BytePositionInLine + 1} is not valid JSON."
                : $"{error.Path.TrimStart('$', '.')}: the value is out of range.");
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            throw new FormatException("it is not valid text.", error);
        }
    }

    private static CellProfile? Build(Document document, List<string> faults)
    {
        bool Expect(bool holds, string name, string expected)
        {
            if (!holds)
                faults.Add($"{name}: expected {expected}.");
            return holds;
        }

        bool AreKnots(double[] knots, string name) => Expect(
            knots.Length is >= 2 and <= MostKnots && knots.Zip(knots.Skip(1)).All(pair => pair.Second - pair.First >= 1e-6) && knots.All(knot => Math.Abs(knot) <= 200),
            name,
            $"2 to {MostKnots} numbers that rise");

        var (design, doubt) = (document.Cell, document.Doubt);
        var cell = new Cell
        {
            CapacityAh = design.CapacityAh,
            EmptyVoltage = design.EmptyVoltage,
            FullVoltage = design.FullVoltage,
            TaperCurrentA = design.TaperCurrentA,
            Chemistry = design.Chemistry,
        };
        var ranges = new List<ValidationResult>();
        Validator.TryValidateObject(cell, new ValidationContext(cell), ranges, validateAllProperties: true);
        faults.AddRange(ranges.Select(range => $"cell: {range.ErrorMessage}"));
        Expect(cell.EmptyVoltage < cell.FullVoltage, "cell.emptyVoltage", "less than fullVoltage");
        Expect(document.QmaxAh / cell.CapacityAh is >= 0.1 and <= 3, "qmaxAh", "0.1 to 3 times the capacity");
        Expect(doubt is { RestV: >= 1e-4 and <= 1, LoadShare: >= 0 and <= 2, CapacityShare: >= 1e-4 and <= 1 }, "doubt", "small positive numbers");
        Expect(doubt.ColdestC >= -100 && doubt.ColdestC <= doubt.HottestC, "doubt.coldestC", "at most hottestC");
        var hasLags = Expect(document.Lags.Select(lag => lag.Seconds).SequenceEqual(Lags.Seconds.ToArray()), "lags", $"those of {string.Join(", ", Lags.Seconds.ToArray())} seconds");
        if (!(hasLags & AreKnots(document.OpenCircuit.Depths, "openCircuit.depths") & AreKnots(document.Depths, "depths") & AreKnots(document.TemperaturesC, "temperaturesC")))
            return null;

        var model = new CellModel(document.OpenCircuit.Depths, document.Depths, document.TemperaturesC);
        void Line(int at, int count, double[]? values, string name, double least, double most, Func<double, double> unit)
        {
            if (Expect(values?.Length == count && values.All(value => value >= least && value <= most), name, FormattableString.Invariant($"{count} numbers from {least} to {most}")))
                values!.Select(unit).ToArray().CopyTo(model.Values, at);
        }

        void Grid(int at, double[][] rows, string name, double least, double most, Func<double, double> unit)
        {
            if (!Expect(rows.Length == model.TemperaturesC.Length, name, "a row for each temperature"))
                return;
            foreach (var (index, row) in rows.Index())
                Line(at + index * model.Depths.Length, model.Depths.Length, row, $"{name}[{index}]", least, most, unit);
        }

        void Milliohms(int index, double[][] rows, string name) =>
            Grid(model.ResistanceAt(index), rows, name, 1e-12, 1e9, milliohms => Math.Log(milliohms / 1000 * cell.CapacityAh));

        Line(0, model.OcvDepths.Length, document.OpenCircuit.Volts, "openCircuit.volts", -5, 6, volts => volts);
        Grid(model.OcvShiftAt, document.OpenCircuitShiftV, "openCircuitShiftV", -2, 2, volts => volts);
        Line(model.HysteresisAt, model.Depths.Length, document.HysteresisV, "hysteresisV", -2, 2, volts => volts);
        Line(model.ChargeFactorAt, model.Depths.Length, document.ChargeFactor, "chargeFactor", 1e-6, 1e6, Math.Log);
        Line(model.HeatingAt, model.TemperaturesC.Length, document.CoreRiseK, "coreRiseK", 1e-9, 1e6, Math.Log);
        Line(model.TransferScaleAt, 1, [document.TransferScaleV], "transferScaleV", 1e-6, 1e3, Math.Log);
        Milliohms(Circuit.Ohmic, document.OhmicMilliohms, "ohmicMilliohms");
        Milliohms(Circuit.Transfer, document.TransferMilliohms, "transferMilliohms");
        foreach (var (k, lag) in document.Lags.Index())
        {
            Milliohms(Circuit.FirstLag + k, lag.Milliohms, $"lags[{k}].milliohms");
            if (k >= Lags.FirstSlow)
                Line(model.DiffusionAt(k - Lags.FirstSlow), model.TemperaturesC.Length, lag.SurfaceDepth, $"lags[{k}].surfaceDepth", 1e-12, 1e3, Math.Log);
        }

        var charges = document.Wear?.Build(cell.CapacityAh, faults);
        return faults.Count > 0 ? null : new CellProfile(document.Name, cell, document.QmaxAh / cell.CapacityAh, model, doubt) { Credit = document.Credit, MeasuredCharges = charges };
    }

    private static double Volts(double volts) => Math.Round(volts, 5) + 0.0;

    // Four significant figures.
    private static double Exp(double log) =>
        double.Parse(Math.Exp(log).ToString("G4", System.Globalization.CultureInfo.InvariantCulture), System.Globalization.CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\[\n[-+0-9.E,\s]+\]")]
    private static partial Regex NumberRow();

    private sealed record Document(
        [property: JsonPropertyOrder(-3)] double ProfileVersion,
        [property: JsonPropertyOrder(-2)] string Name,
        Design Cell,
        double QmaxAh,
        ProfileUncertainty Doubt,
        OpenCircuit OpenCircuit,
        double[] Depths,
        double[] TemperaturesC,
        double[][] OpenCircuitShiftV,
        double[] HysteresisV,
        double[] ChargeFactor,
        double[] CoreRiseK,
        double[][] OhmicMilliohms,
        double[][] TransferMilliohms,
        double TransferScaleV,
        Lag[] Lags)
    {
        [JsonPropertyOrder(-1)]
        public string? Credit { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public ChargeCurvesJson? Wear { get; init; }
    }

    private sealed record Design(double CapacityAh, double EmptyVoltage, double FullVoltage, double TaperCurrentA, Chemistry Chemistry);

    private sealed record OpenCircuit(double[] Depths, double[] Volts);

    private sealed record Lag(double Seconds, double[][] Milliohms, double[]? SurfaceDepth);
}
