namespace GaugeActors.Devices.Bms;

/// <summary>What a pack says of itself. Null is something that it does not give, or that was not asked for.</summary>
/// <param name="Reading">Its measurements, with no counters or report. Its temperatures are those of the cells, not of the board or its switches.</param>
internal sealed record BmsValues(Reading Reading)
{
    public double? SocPercent { get; init; }

    public double? RemainingAh { get; init; }

    public double? FullAh { get; init; }

    public double? DesignAh { get; init; }

    public double? HealthPercent { get; init; }

    public int? Cycles { get; init; }

    /// <summary>Its number of cells in series.</summary>
    public int? Series { get; init; }

    /// <summary>Only from a field that is meant to differ from pack to pack. <see cref="SerialNumber"/> drops blanks and factory text.</summary>
    public string? Serial { get; init; }

    public string? Maker { get; init; }

    public string? Model { get; init; }

    public DateOnly? Made { get; init; }
}
