using System.Runtime.Serialization;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Model;

/// <summary>Which of the candidate profiles fits the pack, if any.</summary>
[DataContract]
internal readonly record struct ProfileVerdict
{
    private const double ChosenWeight = 0.999;

    // The misfit is a mean squared error in standard deviations, so about 1 when the profile is right.
    private const double MisfitSeconds = 1800;
    private const double WorstCounted = 25;
    private const double FitsNoLonger = 8, FitsAgain = 3;

    [DataMember(Order = 1)]
    public bool IsChosen { get; init; }

    [DataMember(Order = 2)]
    public double Misfit { get; init; }

    [DataMember(Order = 3)]
    public bool NoneFits { get; init; }

    public ProfileVerdict Update(Mixture mixture, IReadOnlyList<CellProfile> profiles, double seconds, double squaredScore, ref Findings findings)
    {
        var best = mixture.Best;
        var isImplausible = best[StateVariable.LogCapacity] is < -1 or > 0.3 || best[StateVariable.LogResistance] is < -1.2 or > 2;
        var error = isImplausible
            ? WorstCounted
            : Math.Min(WorstCounted, Math.Max(squaredScore, best[StateVariable.Bias] * best[StateVariable.Bias]));
        var misfit = double.Lerp(error, Misfit, Math.Exp(-Math.Min(seconds, 300) / MisfitSeconds));
        var next = new ProfileVerdict
        {
            Misfit = misfit,
            NoneFits = misfit > (NoneFits ? FitsAgain : FitsNoLonger),
            IsChosen = mixture.WeightOf(best.Profile) >= (IsChosen ? 0.5 : ChosenWeight),
        };

        if (next.NoneFits && !NoneFits)
            findings.Add(FindingKind.NoProfileFits, $"The pack does not behave as {string.Join(" or ", profiles.Select(p => p.Name))}; the margin is widened.");
        else if (!next.NoneFits && next.IsChosen && (NoneFits || (!IsChosen && profiles.Count > 1)))
            findings.Add(FindingKind.ProfileChosen, $"The pack behaves as {profiles[best.Profile].Name}.");
        return next;
    }
}
