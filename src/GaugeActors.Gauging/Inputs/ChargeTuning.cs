namespace GaugeActors.Gauging;

/// <summary>The constants that matter most to learning from charges. The benchmark chooses among them with a kind of cell left out.</summary>
/// <param name="WearPerVisit">The standard deviation of the change in capacity from one visit to the next, beyond its trend.</param>
/// <param name="NoiseV">The error of a point on the curve that is independent of its neighbours'.</param>
/// <param name="TiltV">How far a specimen's curve may lean from its kind's, from full to empty, at 1C.</param>
internal sealed record ChargeTuning(double WearPerVisit, double NoiseV, double TiltV)
{
    public static ChargeTuning Default { get; } = new(0.015, 0.005, 0.007);
}
