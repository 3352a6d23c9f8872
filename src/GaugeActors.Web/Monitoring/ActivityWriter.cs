using GaugeActors.Gauging;
using static System.FormattableString;

namespace GaugeActors.Web.Monitoring;

/// <summary>What an <see cref="Activity"/> is about.</summary>
internal enum ActivityKind
{
    Swap,
    Health,
    Charging,
}

/// <summary>Something that happened at a station, in a sentence for people.</summary>
/// <param name="At">When.</param>
/// <param name="Kind">What it is about.</param>
/// <param name="Text">The sentence. Its wording may change between releases.</param>
internal sealed record Activity(DateTimeOffset At, ActivityKind Kind, string Text);

/// <summary>Picks what an operator would want to be told from a station's updates, and puts it in words. Give it the updates in order, from one thread at a time.</summary>
internal sealed class ActivityWriter
{
    // The packs whose charging is stopped for a fault, so that each stop is told once.
    private readonly Dictionary<string, ChargerState> _stopped = [];

    /// <summary>Null unless the swap has ended. It leaves out the customer.</summary>
    public static Activity? Describe(SwapStatus swap)
    {
        static string? Moved(IReadOnlyList<SwappedPack> packs, string way) => packs.Count == 0 ? null
            : $"{way} {string.Join(" and ", packs.Select(pack => pack.SocPercent is { } percent ? Invariant($"{pack.Bay} ({percent:F0} %)") : pack.Bay))}";

        if (swap is not { EndedAt: { } at, Packs: > 0 })
            return null;
        string?[] moves = [Moved(swap.PacksIn, "into"), Moved(swap.PacksOut, "out of")];
        var outcome = swap.State switch
        {
            SwapState.Completed => $"done: {string.Join(", ", moves.OfType<string>())}",
            SwapState.Cancelled => "was cancelled",
            SwapState.TimedOut => "timed out",
            SwapState.Refused => "was refused",
            _ => "is unresolved: an operator must look",
        };
        return new Activity(at, ActivityKind.Swap, Invariant($"Swap {swap.Number} {outcome}."));
    }

    public IReadOnlyList<Activity> Describe(PackUpdate update)
    {
        var pack = update.Pack;
        var (health, charging) = (DescribeHealth(update), DescribeCharging(pack));
        if ((health ?? charging) is null || pack is not { Bay: { } bay, MeasuredAt: { } at })
            return [];
        (ActivityKind Kind, string? Text)[] both = [(ActivityKind.Health, health), (ActivityKind.Charging, charging)];
        return [.. both.Where(each => each.Text is not null).Select(each => new Activity(at, each.Kind, $"{bay}: {each.Text}"))];
    }

    private static string? DescribeHealth(PackUpdate update) => update switch
    {
        { Findings.Count: 0 } => null,
        { Pack.WeakCell: { } weak } when Has(update, FindingKind.WeakCell) => Invariant($"Cell {weak.Number} is weak, and costs {weak.LossPercent} % of the pack's charge."),
        _ when Has(update, FindingKind.CapacityLearned) && HealthFigure.Of(update.Pack) is var (percent, margin) =>
            Invariant($"Learned a health of {percent:F0} %{(margin is null ? "" : " ± ")}{margin}."),
        _ => null,
    };

    private static bool Has(PackUpdate update, FindingKind kind) => update.Findings.Any(finding => finding.Kind == kind);

    private string? DescribeCharging(PackStatus pack)
    {
        var state = pack.Charging.State;
        if (pack.Bay is null || pack.Charging.Allowed)
            return _stopped.Remove(pack.Id) && pack.Bay is not null ? "Charging is allowed again." : null;
        if (state is not (ChargerState.Alarm or ChargerState.Flagged or ChargerState.Quarantined or ChargerState.TooHot or ChargerState.TooCold or ChargerState.ChargerFault))
            return null;

        // An alarm that has become a lasting one is the same stop.
        if (_stopped.TryGetValue(pack.Id, out var told) && (told == state || (told, state) is (ChargerState.Alarm, ChargerState.Flagged)))
            return null;
        _stopped[pack.Id] = state;
        return $"Charging stopped. {pack.Charging.Reason}";
    }
}
