using GaugeActors.Uplink.Protocol;
using static GaugeActors.Uplink.Protocol.UplinkWire;

namespace GaugeActors.Hub.Writing;

/// <summary>What an upload must satisfy. Nothing of one that fails is stored.</summary>
internal static class UploadRules
{
    // A century.
    private const long LongestMs = 3_155_760_000_000;
    private const double MostAh = 1e12;

    /// <summary>The first fault, with its place; null if there is none.</summary>
    public static string? Check(Upload upload) =>
        upload.Stays.Length > MostStays || upload.Holds.Length > MostHolds || upload.Arrived.Length > MostArrivals
            ? $"Expected at most {MostStays} stays, {MostHolds} holds and {MostArrivals} arrivals."
            : First(upload.Stays, "stays", Check) ?? First(upload.Holds, "holds", Check) ?? First(upload.Arrived, "arrived", id => Refusal.OfId(id)?.Reason)
                ?? (upload.Newest is { } newest && Refusal.OfId(newest.PackId) is { } refusal ? $"newest: {refusal.Reason}" : null)
                ?? (upload.Status is { } status && !(AreTexts(status.Alarms) && AreTexts(status.Problems) && IsText(status.Version)) ? $"status: {TextRule}" : null);

    public static string? CheckName(string? station) => Refusal.OfText("a station's name", station)?.Reason ?? (station is "." or ".." ? $"A URL can't hold the name \"{station}\"." : null);

    private static string TextRule => $"Expected at most {MostTexts} texts, each of at most {LongestText} characters.";

    private static string? Check(StayReport stay) => Refusal.OfId(stay.PackId)?.Reason ?? stay switch
    {
        { Id: 0 } => "Expected an id.",
        not { StartedAtMs: >= 0 and <= UplinkWire.LatestMs, DurationMs: >= 0 and <= LongestMs } => "Expected a time and a duration that are possible.",
        not { ChargedAh: >= 0 and <= MostAh, DischargedAh: >= 0 and <= MostAh } => "Expected charges that are finite and not negative.",
        { Counters: not (null or { Scale: { Bits: >= 2 and <= 62, AhPerCount: > 0 and <= 1000, MaxCurrentA: >= 0 and <= 1e9 } }) } => "Expected counters with a scale.",
        { Learning.Length: > MostLearningBytes } => $"Expected learning of at most {MostLearningBytes} bytes.",
        { Figures: { } figures } when !AreSound(figures) => "Expected figures that are finite.",
        _ when !(IsText(stay.Bay) && IsText(stay.Chip) && AreTexts(stay.Notes)) => TextRule,
        _ => null,
    };

    private static string? Check(Hold hold) => Refusal.OfId(hold.PackId)?.Reason ?? hold switch
    {
        { Id: 0 } => "Expected an id.",
        not { AtMs: >= 0 and <= UplinkWire.LatestMs, ReleasedAtMs: >= 0 and <= UplinkWire.LatestMs } => "Expected times that are possible.",
        _ when !(IsText(hold.Reason) && IsText(hold.By) && IsText(hold.ReleasedBy)) => TextRule,
        _ => null,
    };

    private static bool AreSound(PackFigures it) => it.Flags.Length + it.Alarms.Length <= MostTexts && double.IsFinite(
        (double)(it.SocPercent ?? 0) + (it.MarginPercent ?? 0) + (it.RemainingAh ?? 0) + (it.FullAh ?? 0) + (it.FullMarginAh ?? 0) + (it.CapacityAh ?? 0) + (it.DesignCapacityAh ?? 0)
        + (it.CapacityHealthPercent ?? 0) + (it.ResistanceHealthPercent ?? 0) + (it.VoltageV ?? 0) + (it.CurrentA ?? 0) + (it.TemperatureC ?? 0));

    private static bool IsText(string? text) => !(text?.Length > LongestText);

    private static bool AreTexts(string[] texts) => texts.Length <= MostTexts && texts.All(IsText);

    private static string? First<T>(T[] items, string name, Func<T, string?> check)
    {
        foreach (var (index, item) in items.Index())
        {
            if (check(item) is { } fault)
                return FormattableString.Invariant($"{name}[{index}]: {fault}");
        }

        return null;
    }
}
