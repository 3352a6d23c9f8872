using System.Text;

namespace GaugeActors.Cli.Logs;

/// <summary>The user's overrides for a log's format. Null means that the value is detected.</summary>
internal sealed record LogHints
{
    /// <summary>Longer than a cycler leaves between two rows of a taper.</summary>
    public const double AwaySeconds = 1800;

    /// <summary>A header's text, or a number from 1.</summary>
    public IReadOnlyDictionary<Quantity, string> Columns { get; init; } = new Dictionary<Quantity, string>();

    public IReadOnlyDictionary<Quantity, Unit> Units { get; init; } = new Dictionary<Quantity, Unit>();

    public Sign? Sign { get; init; }

    public double? TemperatureC { get; init; }

    public bool? DayFirst { get; init; }

    public bool? CommaIsDecimal { get; init; }

    /// <summary>Across a long gap the next row's current flowed; if false, none did.</summary>
    public bool? HoldsOverGaps { get; init; }

    /// <summary>A gap of over <see cref="AwaySeconds"/> is time that the pack spent away from the station.</summary>
    public bool GapsAreAway { get; init; }

    /// <summary>The index of a column that changes where the pack was away. It stands in for the length of a gap.</summary>
    public int? VisitColumn { get; init; }

    /// <summary>A time that falls has started again from zero.</summary>
    public bool TimeRestarts { get; init; }

    public int? HeaderLine { get; init; }

    public string? Delimiter { get; init; }

    public string? Sheet { get; init; }

    public Encoding? Encoding { get; init; }

    /// <summary>Only rows with these values are read. Several values for one column are alternatives.</summary>
    public IReadOnlyList<(string Column, string Value)> Selected { get; init; } = [];

    /// <summary>The user gave the number of cells in series, so a log with a column for each must agree.</summary>
    public bool SeriesIsStated { get; init; }

    /// <summary>Is told how far each pass over the file has come, from 0 to 1.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>Whether the pack was away between two rows.</summary>
    public bool IsAway(Gauging.LogRow last, Gauging.LogRow row) => VisitColumn is null ? GapsAreAway && row.TimeS - last.TimeS > AwaySeconds : row.IsReturn;

    /// <summary>A station's own log numbers its visits, so that neither its gaps nor its sign need be guessed.</summary>
    public LogHints ForHeader(string[] names) => IndexOf(names, "time_s") >= 0 && IndexOf(names, "visit") is var column and >= 0
        ? this with { VisitColumn = column, GapsAreAway = true, Sign = Sign ?? Logs.Sign.ChargePositive }
        : this;

    private static int IndexOf(string[] names, string name) => Array.FindIndex(names, other => other.Trim().Equals(name, StringComparison.OrdinalIgnoreCase));
}

/// <summary>How a log shows which way its current flows.</summary>
internal enum Sign
{
    ChargePositive,
    DischargePositive,
    State,
}
