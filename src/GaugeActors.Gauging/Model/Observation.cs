using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging.Model;

/// <summary>One step's measurements, in the model's units: shares of design capacity, rates, and volts a cell.</summary>
internal readonly record struct Observation
{
    public double Seconds { get; init; }

    /// <summary>Net charge counted in.</summary>
    public double Net { get; init; }

    public double Throughput { get; init; }

    /// <summary>One step of the counter.</summary>
    public double Resolution { get; init; }

    /// <summary>See <see cref="Sample.CurrentDoubtA"/>.</summary>
    public double RateDoubt { get; init; }

    /// <summary>The current at the moment of the voltage.</summary>
    public double Rate { get; init; }

    /// <summary>The standard deviation of that current, including its variation over the last few seconds.</summary>
    public double RateStdDev { get; init; }

    public Lags Lags { get; init; }

    /// <summary>How long the current has been known; the lags hold nothing from before.</summary>
    public double SecondsWatched { get; init; }

    /// <summary>The mean current over that time.</summary>
    public double MeanRate { get; init; }

    public double? CellV { get; init; }

    /// <summary>The voltage of the cell that will be full first.</summary>
    public double? HighestCellV { get; init; }

    public double TemperatureC { get; init; }
}
