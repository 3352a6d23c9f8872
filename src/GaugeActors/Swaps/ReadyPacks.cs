namespace GaugeActors.Swaps;

/// <summary>What a station can give now, and when it will have more.</summary>
/// <param name="Ready">How many packs are ready.</param>
/// <param name="SecondsToNext">The time until one more is; null if none that could be handed out is being charged.</param>
/// <param name="NextBay">That pack's bay.</param>
internal sealed record ReadyPacks(int Ready, double? SecondsToNext, string? NextBay)
{
    public static ReadyPacks Of(IEnumerable<PackStatus> packs)
    {
        var (ready, next) = (0, default(PackStatus));
        foreach (var pack in packs)
        {
            if (pack.IsReady)
                ready++;
            else if (LacksOnlyCharge(pack) && !(next?.SecondsToReady <= pack.SecondsToReady))
                next = pack;
        }

        return new ReadyPacks(ready, next?.SecondsToReady, next?.Bay);
    }

    private static bool LacksOnlyCharge(PackStatus pack) => pack.SecondsToReady > 0 && (pack with { IsCharged = true }).IsReady;
}
