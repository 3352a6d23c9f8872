using GaugeActors.Gauging;

namespace GaugeActors.Devices.SelfGauging;

/// <summary>Runs our model beside a chip that gauges by itself, and says when the two disagree.</summary>
internal sealed class ModelComparison(Gauge gauge)
{
    // A disagreement ends at this share of the distance at which it began, so that the flag can't flicker.
    private const double AgreementShare = 0.5;

    /// <summary>Updates the model and the flag of a chip whose report is already the new one.</summary>
    public ChipGauging Update(ChipGauging chip, in Sample sample, List<Finding> findings)
    {
        if (gauge.Cell.Profiles.Count == 0)
            return chip with { Model = null, Disagrees = false };

        // Full, empty and low are the chip's to announce.
        var step = chip.Model is null ? gauge.Initialise(sample) : gauge.Update(chip.Model, sample);
        findings.AddRange(step.Findings.Where(finding => finding.Kind is FindingKind.ProfileChosen or FindingKind.NoProfileFits));
        chip = chip with { Model = step.State };
        if (chip.Report is not { IsSettling: false, SocPercent: { } theirs } || step.State.Estimate is not { FullAh: > 0 } ours)
            return chip;

        var limit = gauge.Settings.DisagreementPercent + 100 * ours.DepthMarginAh / ours.FullAh;
        var disagrees = Math.Abs(theirs - ours.SocPercent) > (chip.Disagrees ? AgreementShare * limit : limit);
        if (disagrees != chip.Disagrees)
        {
            var kind = disagrees ? FindingKind.Disagreement : FindingKind.Agreement;
            findings.Add(new Finding(kind, $"The chip says {theirs:F0} %, and the model {ours.SocPercent:F0} %."));
        }

        return chip with { Disagrees = disagrees };
    }
}
