using System.Runtime.Serialization;
using GaugeActors.Gauging;

namespace GaugeActors.Events;

/// <summary>
/// The figures that were shown for a reading, as <c>PackStatus</c> names them. They are shown to the
/// seven digits that a float holds, so what is stored is exactly what was shown.
/// </summary>
[DataContract]
internal sealed record ShownFigures
{
    /// <summary>From a chip that gauges by itself, which rounds it in its own way.</summary>
    [DataMember(Order = 1)]
    public float? ChipSocPercent { get; init; }

    [DataMember(Order = 2)]
    public float? FullAh { get; init; }

    [DataMember(Order = 3)]
    public float? DepthMarginAh { get; init; }

    [DataMember(Order = 4)]
    public float? VoltageV { get; init; }

    [DataMember(Order = 5)]
    public float? CurrentA { get; init; }

    [DataMember(Order = 6)]
    public float? TemperatureC { get; init; }

    [DataMember(Order = 7)]
    public float? RemainingAh { get; init; }

    [DataMember(Order = 8)]
    public float? DepthAh { get; init; }

    [DataMember(Order = 9)]
    public float? RemainingWh { get; init; }

    [DataMember(Order = 10)]
    public float? ModelVoltageV { get; init; }

    [DataMember(Order = 11)]
    public float? SecondsToFull { get; init; }

    [DataMember(Order = 12)]
    public float? SecondsToEmpty { get; init; }

    [DataMember(Order = 13)]
    public Flow Flow { get; init; }

    [DataMember(Order = 14)]
    public float? CapacityAh { get; init; }

    [DataMember(Order = 15)]
    public float? CapacityHealthPercent { get; init; }

    [DataMember(Order = 16)]
    public float? ResistanceHealthPercent { get; init; }

    [DataMember(Order = 17)]
    public double? MaxTemperatureC { get; init; }

    [DataMember(Order = 18)]
    public float? ModelSocPercent { get; init; }

    [DataMember(Order = 19)]
    public ChargeLevel Level { get; init; }

    [DataMember(Order = 20)]
    public bool IsFull { get; init; }

    [DataMember(Order = 21)]
    public bool IsEmpty { get; init; }

    [DataMember(Order = 22)]
    public WeakCell? WeakCell { get; init; }

    /// <summary>Rounded, so that it seldom changes, and is seldom stored.</summary>
    [DataMember(Order = 23)]
    public float? FullMarginAh { get; init; }

    /// <summary>Null where <see cref="DepthMarginAh"/> stands for it.</summary>
    [DataMember(Order = 24)]
    public float? SocMarginAh { get; init; }

    public double? SocPercent => Widen(ChipSocPercent ?? (FullAh <= 0 ? 0 : (float?)(100.0 * RemainingAh / FullAh)));

    public double? MarginPercent => FullAh > 0 ? Widen(Math.Min(100, 100 * (SocMarginAh ?? DepthMarginAh ?? 0) / FullAh.Value)) : null;

    public static ShownFigures Of(PackGauged reading)
    {
        var (gauge, estimate, chip) = (reading.Gauge, reading.Gauge.Estimate, reading.Chip);
        return new ShownFigures
        {
            ChipSocPercent = (float?)chip?.Report.SocPercent,
            FullAh = (float?)estimate?.FullAh,
            FullMarginAh = ToTwoDigits(estimate?.FullMarginAh),
            DepthMarginAh = (float?)estimate?.DepthMarginAh,
            SocMarginAh = (float?)estimate?.SocMarginAh,
            VoltageV = (float?)gauge.VoltageV,
            CurrentA = (float?)gauge.CurrentA,
            TemperatureC = (float?)gauge.TemperatureC,
            RemainingAh = (float?)estimate?.RemainingAh,
            DepthAh = (float?)estimate?.DepthAh,
            RemainingWh = (float?)estimate?.RemainingWh,
            ModelVoltageV = (float?)(chip is null ? estimate : chip.Model?.Estimate)?.ModelVoltageV,
            SecondsToFull = (float?)estimate?.SecondsToFull,
            SecondsToEmpty = (float?)estimate?.SecondsToEmpty,
            Flow = gauge.Flow,
            CapacityAh = (float?)(chip?.Report.QmaxAh ?? estimate?.CapacityAh),
            CapacityHealthPercent = (float?)(chip?.Report.HealthPercent ?? estimate?.CapacityHealthPercent),
            ResistanceHealthPercent = (float?)estimate?.ResistanceHealthPercent,
            MaxTemperatureC = gauge.MaxTemperatureC,
            ModelSocPercent = (float?)chip?.Model?.Estimate?.SocPercent,
            Level = gauge.Level,
            IsFull = gauge.IsFull,
            IsEmpty = gauge.IsEmpty,
            WeakCell = (chip is null ? estimate : chip.Model?.Estimate)?.WeakCell,
        };
    }

    public static double? Widen(float? value) => value is { } known ? Numbers.Rounding.Widen(known) : null;

    /// <summary>Leaves out the figures that seldom change, if they are as before.</summary>
    public ShownFigures WithoutRepeats(ShownFigures before) => this with
    {
        FullMarginAh = FullMarginAh == before.FullMarginAh ? null : FullMarginAh,
        CapacityAh = CapacityAh == before.CapacityAh ? null : CapacityAh,
        CapacityHealthPercent = CapacityHealthPercent == before.CapacityHealthPercent ? null : CapacityHealthPercent,
        ResistanceHealthPercent = ResistanceHealthPercent == before.ResistanceHealthPercent ? null : ResistanceHealthPercent,
        MaxTemperatureC = MaxTemperatureC == before.MaxTemperatureC ? null : MaxTemperatureC,
    };

    /// <summary>Undoes <see cref="WithoutRepeats"/>.</summary>
    public ShownFigures WithRepeats(ShownFigures before) => this with
    {
        FullMarginAh = FullMarginAh ?? before.FullMarginAh,
        CapacityAh = CapacityAh ?? before.CapacityAh,
        CapacityHealthPercent = CapacityHealthPercent ?? before.CapacityHealthPercent,
        ResistanceHealthPercent = ResistanceHealthPercent ?? before.ResistanceHealthPercent,
        MaxTemperatureC = MaxTemperatureC ?? before.MaxTemperatureC,
    };

    public static float? ToTwoDigits(double? value) =>
        (float?)(value > 0 && Math.Pow(10, Math.Floor(Math.Log10(value.Value)) - 1) is var unit ? unit * Math.Round(value.Value / unit) : value);
}
