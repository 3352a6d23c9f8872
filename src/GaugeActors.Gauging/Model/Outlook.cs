using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Model;

/// <summary>The last forecast's results, and what they were worked out for. A forecast costs as much as ten steps.</summary>
[DataContract]
internal readonly record struct Outlook
{
    private const double StaleDepth = 0.004;
    private const double StaleKelvin = 1;

    [DataMember(Order = 1)]
    public double Depth { get; init; }

    [DataMember(Order = 2)]
    public double TemperatureC { get; init; }

    /// <summary>The depth at which the expected load empties the pack.</summary>
    [DataMember(Order = 3)]
    public double EmptyDepth { get; init; }

    /// <summary>The depth at which no load at all would.</summary>
    [DataMember(Order = 4)]
    public double RestingEmptyDepth { get; init; }

    [DataMember(Order = 5)]
    public double MeanCellV { get; init; }

    [DataMember(Order = 6)]
    public double? SecondsToFull { get; init; }

    public Outlook Next(Forecast forecast, LoadMemory load, double? loadRate, double? chargeRate, CellDifferences? cells)
    {
        forecast = forecast with { Near = EmptyDepth > 0 ? EmptyDepth : null };
        var statedRate = forecast.Cell.LoadA / forecast.Cell.CapacityAh;
        (forecast, loadRate) = statedRate is null ? (forecast, loadRate) : (forecast with { Warming = default }, statedRate);
        var emptyDepth = statedRate is null && load.Count > 0 ? forecast.EmptyDepth(load) : forecast.EmptyDepth(statedRate ?? Assumed.LoadRate);
        var restingDepth = Arithmetic.RisingRoot(forecast, static (at, depth) => at.Cell.EmptyVoltage - at.Model.OpenCircuitV(depth), 0, 1, near: RestingEmptyDepth, steps: 16);
        var packEmptyDepth = cells?.Empty(emptyDepth, restingDepth).Depth ?? emptyDepth;
        return new Outlook
        {
            Depth = forecast.Depth,
            TemperatureC = forecast.TemperatureC,
            EmptyDepth = emptyDepth,
            RestingEmptyDepth = restingDepth,
            MeanCellV = forecast.MeanVoltage(loadRate > 0 ? loadRate.Value : Assumed.LoadRate, Math.Max(forecast.Depth, packEmptyDepth)),
            SecondsToFull = chargeRate is { } charging ? (cells?.ForFullest(forecast) ?? forecast).SecondsToCharge(charging, toDepth: 0) : null,
        };
    }

    public bool IsStale(double depth, double temperatureC) =>
        EmptyDepth == 0 || Math.Abs(depth - Depth) > StaleDepth || Math.Abs(temperatureC - TemperatureC) > StaleKelvin;
}
