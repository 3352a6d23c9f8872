namespace GaugeActors.Gauging.Profiles;

/// <summary>A position between two knots of a table, for linear interpolation.</summary>
/// <param name="Index">The knot below.</param>
/// <param name="Share">How far towards the next; outside 0 to 1 past the table's ends.</param>
internal readonly record struct TablePosition(int Index, double Share)
{
    public static TablePosition On(double[] knots, double value)
    {
        // Array.BinarySearch takes several times as long, and a forecast looks up hundreds of places.
        var index = 0;
        for (var left = knots.Length - 1; left > 1; left -= left / 2)
            index += knots[index + left / 2] <= value ? left / 2 : 0;
        return new TablePosition(index, (value - knots[index]) / (knots[index + 1] - knots[index]));
    }

    public static TablePosition Within(double[] knots, double value) => On(knots, Math.Clamp(value, knots[0], knots[^1]));

    public double Of(ReadOnlySpan<double> values) => values[Index] + Share * (values[Index + 1] - values[Index]);
}
