namespace GaugeActors.Gauging;

/// <summary>The rules for choosing a sense resistor.</summary>
public static class SenseResistor
{
    /// <summary>The largest resistor that keeps the peak current within a chip's input range.</summary>
    public static double LargestMilliohms(double rangeMillivolts, double peakCurrentA) => rangeMillivolts / peakCurrentA;

    /// <summary>The current that a converter's offset looks like. Currents worth measuring are ten times this.</summary>
    public static double OffsetCurrentA(double offsetMicrovolts, double milliohms) => offsetMicrovolts / milliohms / 1000;

    /// <summary>The power that the resistor must take at the peak current.</summary>
    public static double PowerW(double peakCurrentA, double milliohms) => peakCurrentA * peakCurrentA * milliohms / 1000;
}
