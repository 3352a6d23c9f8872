using System.Globalization;
using GaugeActors.Events;
using GaugeActors.Numbers;

namespace GaugeActors;

/// <summary>
/// A pack's health, with those parameters of Annex VII of EU Regulation 2023/1542 that a gauge can measure.
/// It claims no compliance. Null is unknown; what happened out of any station's sight is missing.
/// </summary>
public sealed record HealthReport
{
    /// <summary>The pack's id.</summary>
    public required string PackId { get; init; }

    /// <summary>When it was last read.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>When it was made, if it says.</summary>
    public DateOnly? ManufacturedOn { get; init; }

    /// <summary>When a station first met it.</summary>
    public DateTimeOffset? FirstSeenAt { get; init; }

    /// <summary>The design capacity.</summary>
    public double? DesignCapacityAh { get; init; }

    /// <summary>The learned capacity.</summary>
    public double? CapacityAh { get; init; }

    /// <summary>That against a new pack's.</summary>
    public double? CapacityHealthPercent { get; init; }

    /// <summary>Model only: a new pack's resistance against this one's. Power capability falls in the same proportion.</summary>
    public double? ResistanceHealthPercent { get; init; }

    /// <summary>Mean voltage in discharge over that in charge, once a whole capacity has gone each way.</summary>
    public double? RoundTripEfficiencyPercent { get; init; }

    /// <summary>From the last day's rest in a bay.</summary>
    public double? SelfDischargePercentPerDay { get; init; }

    /// <summary>Charge in.</summary>
    public double ChargedAh { get; init; }

    /// <summary>Charge out.</summary>
    public double DischargedAh { get; init; }

    /// <summary>Energy in.</summary>
    public double ChargedWh { get; init; }

    /// <summary>Energy out.</summary>
    public double DischargedWh { get; init; }

    /// <summary>Charge out, over the design capacity.</summary>
    public double? FullEquivalentCycles { get; init; }

    /// <summary>The cycle count.</summary>
    public int CycleCount { get; init; }

    /// <summary>How often it was discharged too deeply.</summary>
    public int DeepDischarges { get; init; }

    /// <summary>How often it overheated.</summary>
    public int Overheats { get; init; }

    /// <summary>The highest temperature seen.</summary>
    public double? MaxTemperatureC { get; init; }

    /// <summary>Time above the range for charging.</summary>
    public double HotSeconds { get; init; }

    /// <summary>Time below it.</summary>
    public double ColdSeconds { get; init; }

    /// <summary>Time charging outside it.</summary>
    public double ExtremeChargingSeconds { get; init; }

    /// <summary>Why it is quarantined, if it is.</summary>
    public string? Quarantine { get; init; }

    /// <summary>The reasons to pull it.</summary>
    public IReadOnlyList<PullReason> Flags { get; init; } = [];

    /// <summary>Capacity, resistance and self-discharge at each cycle, oldest first.</summary>
    public IReadOnlyList<CycleSummary> Cycles { get; init; } = [];

    /// <summary>Charge deliverable from full.</summary>
    public double? FullAh { get; init; }

    /// <summary>The true full charge lies within this distance 95 % of the time.</summary>
    public double? FullMarginAh { get; init; }

    /// <summary>Capacity and its margin at the end of each visit, oldest first, and last at the latest reading. Of many visits, 120 are kept.</summary>
    public IReadOnlyList<VisitSummary> Visits { get; init; } = [];

    /// <summary>A header and one row, with all but <see cref="Cycles"/> and <see cref="Visits"/>. Text that a spreadsheet would run gets an apostrophe before it.</summary>
    public string ToCsv()
    {
        var columns = typeof(HealthReport).GetProperties().Where(property => property.Name is not (nameof(Cycles) or nameof(Visits))).ToList();
        return string.Join(',', columns.Select(column => System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(column.Name))) + "\r\n"
            + string.Join(',', columns.Select(column => CsvField(column.GetValue(this), Rounding.For(column.Name)))) + "\r\n";
    }

    internal static HealthReport Of(PackStatus pack, PackState state)
    {
        var life = state.Latest?.Lifetime ?? default;
        return new HealthReport
        {
            PackId = pack.Id,
            MeasuredAt = pack.MeasuredAt,
            ManufacturedOn = pack.Manufacturer?.Date,
            FirstSeenAt = state.Last is null ? null : DateTimeOffset.FromUnixTimeSeconds(life.FirstSeenUnixSeconds),
            DesignCapacityAh = pack.DesignCapacityAh,
            CapacityAh = pack.CapacityAh,
            CapacityHealthPercent = pack.CapacityHealthPercent,
            ResistanceHealthPercent = pack.ResistanceHealthPercent,
            RoundTripEfficiencyPercent = Math.Min(life.ChargedAh, life.DischargedAh) >= pack.DesignCapacityAh
                ? 100 * (life.DischargedWh / life.DischargedAh) / (life.ChargedWh / life.ChargedAh)
                : null,
            SelfDischargePercentPerDay = life.Rest.PercentPerDay,
            ChargedAh = life.ChargedAh,
            DischargedAh = life.DischargedAh,
            ChargedWh = life.ChargedWh,
            DischargedWh = life.DischargedWh,
            FullEquivalentCycles = life.DischargedAh / pack.DesignCapacityAh,
            CycleCount = pack.CycleCount,
            DeepDischarges = life.DeepDischarges,
            Overheats = life.Overheats,
            MaxTemperatureC = pack.MaxTemperatureC,
            HotSeconds = life.HotSeconds,
            ColdSeconds = life.ColdSeconds,
            ExtremeChargingSeconds = life.ExtremeChargingSeconds,
            Quarantine = pack.Quarantine,
            Flags = pack.Flags,
            Cycles = state.Cycles,
            FullAh = pack.FullAh,
            FullMarginAh = pack.FullMarginAh,
            Visits = VisitSummary.UpToNow(state),
        };
    }

    internal static string CsvField(object? value, Rounding rounding) => value switch
    {
        string text => $"\"{(text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" : "")}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
        IEnumerable<PullReason> flags => string.Join(' ', flags),
        DateTimeOffset time => time.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ssZ", CultureInfo.InvariantCulture),
        DateOnly day => day.ToString("O", CultureInfo.InvariantCulture),
        double number => rounding.Apply(number).ToString("0.##########", CultureInfo.InvariantCulture),
        float number => CsvField(rounding.Apply(number), rounding),
        _ => string.Create(CultureInfo.InvariantCulture, $"{value}"),
    };
}
