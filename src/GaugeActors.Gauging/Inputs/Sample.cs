namespace GaugeActors.Gauging;

/// <summary>What was measured since the previous sample. Positive current charges; null is unknown.</summary>
public readonly record struct Sample
{
    /// <summary>Time since the previous sample.</summary>
    public TimeSpan Elapsed { get; init; }

    /// <summary>Charge that went in. Never negative.</summary>
    public double ChargedAh { get; init; }

    /// <summary>Charge that came out. Never negative.</summary>
    public double DischargedAh { get; init; }

    /// <summary>One step of the counter that measured the charge, or 0 if it is too fine to matter.</summary>
    public double ResolutionAh { get; init; }

    /// <summary>The current now, from a sensor that measures it.</summary>
    public double? CurrentA { get; init; }

    /// <summary>The voltage now, across the whole pack.</summary>
    public double? VoltageV { get; init; }

    /// <summary>The voltage of each cell in series, if the pack reports them.</summary>
    public IReadOnlyList<double>? CellVoltagesV { get; init; }

    /// <summary>The temperature now.</summary>
    public double? TemperatureC { get; init; }

    /// <summary>How much charge may have moved uncounted, as when the chip was reset.</summary>
    public double UncountedAh { get; init; }

    /// <summary>The charger says that it has finished.</summary>
    public bool ChargerSaysFull { get; init; }

    /// <summary>The charger is being held off, so a charge that follows did not raise this voltage.</summary>
    public bool ChargerIsOff { get; init; }

    /// <summary>How far out the current may have been, from a sensor that is coarse or reads a small current as zero.</summary>
    internal double CurrentDoubtA { get; init; }

    internal double NetAh => ChargedAh - DischargedAh;

    /// <summary>The mean current since the previous sample is at least this, allowing for the counter's step.</summary>
    internal double LeastMeanA => Seconds > 0 ? 3600 * (NetAh - ResolutionAh) / Seconds : 0;

    internal double Seconds => Elapsed.TotalSeconds;

    internal void Check()
    {
        Require.NotNegative(Seconds, nameof(Elapsed));
        Require.NotNegative(ChargedAh);
        Require.NotNegative(DischargedAh);
        Require.NotNegative(ResolutionAh);
        Require.NotNegative(UncountedAh);
        Require.Finite(CurrentA);
        Require.Finite(VoltageV);
        Require.Finite(TemperatureC);
        for (var index = 0; index < CellVoltagesV?.Count; index++)
            Require.Finite(CellVoltagesV[index], nameof(CellVoltagesV));
    }
}
