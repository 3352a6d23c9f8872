using System.ComponentModel.DataAnnotations;

namespace GaugeActors;

/// <summary>A voltage or temperature from outside the bay's chip. Give one of <see cref="File"/>, <see cref="Ina228"/> and <see cref="Read"/>.</summary>
public sealed class SensorOptions
{
    /// <summary>A file that holds one number, as Linux's IIO and hwmon offer.</summary>
    [FilePath]
    public string? File { get; set; }

    /// <summary>An INA228, whose voltage input is read.</summary>
    public I2cPlace? Ina228 { get; set; }

    /// <summary>A value from the host application; null if it has none. It must not block.</summary>
    [CodeOnly]
    public Func<double?>? Read { get; set; }

    /// <summary>What the value is multiplied by, to give volts or °C. The default is 1.</summary>
    [Range(-1e6, 1e6)]
    public double Scale { get; set; } = 1;

    /// <summary>What is added after that. The default is 0.</summary>
    [Range(-1e6, 1e6)]
    public double Offset { get; set; }

    /// <summary>For a temperature: the scaled value is the voltage across this thermistor.</summary>
    public NtcOptions? Ntc { get; set; }
}

/// <summary>Where a chip is on I2C.</summary>
public sealed class I2cPlace
{
    /// <summary>The name of its bus.</summary>
    public required string Bus { get; set; }

    /// <summary>Its 7-bit address. The default is 0x40.</summary>
    [Range(0x40, 0x4F)]
    public int Address { get; set; } = 0x40;

    /// <summary>Its place behind a multiplexer, if any.</summary>
    public MuxOptions? Mux { get; set; }
}

/// <summary>An NTC thermistor to ground, under a pull-up resistor.</summary>
public sealed class NtcOptions
{
    /// <summary>Its resistance at 25 °C. The default is 10,000.</summary>
    [Range(10.0, 1e7)]
    public double Ohms { get; set; } = 10_000;

    /// <summary>Its B constant, in kelvin. The default is 3435.</summary>
    [Range(1000.0, 10_000)]
    public double Beta { get; set; } = 3435;

    /// <summary>The pull-up. The default is 10,000.</summary>
    [Range(10.0, 1e7)]
    public double PullUpOhms { get; set; } = 10_000;

    /// <summary>The voltage above the pull-up. The default is 3.3.</summary>
    [Range(0.1, 85)]
    public double SupplyV { get; set; } = 3.3;

    /// <summary>Not a number if the thermistor is open or shorted.</summary>
    internal double Celsius(double volts)
    {
        const double Freezing = 273.15;
        var ohms = PullUpOhms * volts / (SupplyV - volts);
        return ohms is > 0 and < double.PositiveInfinity ? 1 / (1 / (Freezing + 25) + Math.Log(ohms / Ohms) / Beta) - Freezing : double.NaN;
    }
}
