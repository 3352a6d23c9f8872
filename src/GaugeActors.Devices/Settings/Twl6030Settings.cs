using System.ComponentModel.DataAnnotations;

namespace GaugeActors.Devices;

/// <summary>A bay's settings for a TWL6030.</summary>
public sealed class Twl6030Settings
{
    /// <summary>Samples a second: 4, 16, 64 or 256, for periods of 250 ms to 3.9 ms. The default is 4, which calibrates most finely.</summary>
    [Range(4, 256)]
    public int SamplesPerSecond { get; set; } = 4;

    /// <summary>Dither the converter, so that a steady current makes no idle tone. The default is on, as TI advises.</summary>
    public bool Dither { get; set; } = true;

    /// <summary>The offset is measured again, at the next rest, once the temperature has moved this far. The default is 5.</summary>
    [Range(1.0, 200)]
    public double RecalibrateKelvin { get; set; } = 5;

    /// <summary>It is also measured again after this long. The default is a day.</summary>
    [Range(typeof(TimeSpan), "00:10:00", "365.00:00:00")]
    public TimeSpan RecalibrateAfter { get; set; } = TimeSpan.FromDays(1);

    /// <summary>The resistance at 25 °C of the thermistor from GPADC_IN1 to ground. Without it, the temperature is unknown.</summary>
    [Range(100.0, 10_000_000)]
    public double? ThermistorOhms { get; set; }

    /// <summary>The thermistor's B constant, in kelvin. The default is 3435.</summary>
    [Range(1000.0, 10_000)]
    public double ThermistorBeta { get; set; } = 3435;

    /// <summary>The resistor from GPADC_IN1 to the converter's reference. The default is 10,000.</summary>
    [Range(100.0, 10_000_000)]
    public double PullUpOhms { get; set; } = 10_000;

    /// <summary>The resistor across the thermistor, if the board has one.</summary>
    [Range(100.0, 10_000_000)]
    public double? ParallelOhms { get; set; }
}
