namespace GaugeActors.Gauging.Profiles;

/// <summary>A place between two knots of a table.</summary>
/// <param name="Index">The knot below.</param>
/// <param name="Share">How far towards the next; outside 0 to 1 past the table's ends.</param>
internal readonly record struct Place(int Index, double Share)
{
    public static Place On(double[] knots, double value)
    {
        var found = Array.BinarySearch(knots, value);
        var index = Math.Clamp(found >= 0 ? found : ~found - 1, 0, knots.Length - 2);
        return new Place(index, (value - knots[index]) / (knots[index + 1] - knots[index]));
    }

    public static Place Within(double[] knots, double value) => On(knots, Math.Clamp(value, knots[0], knots[^1]));

    public double Of(ReadOnlySpan<double> values) => values[Index] + Share * (values[Index + 1] - values[Index]);
}
