using System.Runtime.Serialization;
using GaugeActors.Devices;
using ProtoBuf;

namespace GaugeActors.Events;

/// <summary>A reading's cell voltages and temperatures, and the pack's own count. Each voltage and temperature is stored as its difference from the one before, which mostly takes one byte.</summary>
[DataContract]
internal sealed record SensorValues
{
    private const double StepsPerVolt = 1000, StepsPerKelvin = 10;

    [ProtoMember(1, DataFormat = DataFormat.ZigZag, IsPacked = true)]
    public int[] MillivoltSteps { get; init; } = [];

    [ProtoMember(2, DataFormat = DataFormat.ZigZag, IsPacked = true)]
    public int[] DecikelvinSteps { get; init; } = [];

    [ProtoMember(3)]
    public OwnFigures? Own { get; init; }

    public double[]? CellVoltagesV => Sums(MillivoltSteps, StepsPerVolt);

    public double[]? TemperaturesC => Sums(DecikelvinSteps, StepsPerKelvin);

    public static SensorValues? Of(Reading reading) => reading is { CellVoltagesV: null or [], TemperaturesC: null or [], Own: null }
        ? null
        : new() { MillivoltSteps = Differences(reading.CellVoltagesV ?? [], StepsPerVolt), DecikelvinSteps = Differences(reading.TemperaturesC ?? [], StepsPerKelvin), Own = reading.Own };

    private static int[] Differences(IReadOnlyList<double> values, double stepsPerUnit)
    {
        var (steps, last) = (new int[values.Count], 0);
        for (var index = 0; index < steps.Length; last += steps[index++])
            steps[index] = (int)Math.Round(values[index] * stepsPerUnit) - last;
        return steps;
    }

    private static double[]? Sums(int[] steps, double stepsPerUnit)
    {
        var sum = 0;
        return steps.Length == 0 ? null : Array.ConvertAll(steps, step => (sum += step) / stepsPerUnit);
    }
}
