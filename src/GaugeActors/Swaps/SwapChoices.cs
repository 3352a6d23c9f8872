using GaugeActors.Events;

namespace GaugeActors.Swaps;

/// <summary>Which packs and bays a swap uses, and which packs it accepts.</summary>
internal sealed class SwapChoices(SwapOptions options, StationView view)
{
    // The most bays without a lock that are watched beside those in use, which bounds a stored swap.
    private const int MostOthers = 256;

    /// <summary>The ready packs that the swap does not have yet, by their energy less its margin, best first.</summary>
    public IEnumerable<SwappedPack> Ready(Swap swap) => view.Bays
        .Where(bay => IsUsable(bay, swap) && !swap.Held.Concat(swap.In).Any(pack => pack.Bay == bay) && !swap.Bays.Contains(bay) && !swap.OtherEmpty.Contains(bay))
        .Select(view.PackIn)
        .Where(pack => pack?.IsReady == true)
        .Select(pack => StationView.Record(pack!))
        .OrderByDescending(pack => pack.RemainingWh - (pack.MarginWh ?? 0) ?? 0);

    public IEnumerable<string> Empty(Swap swap) => view.Bays.Where(bay => view.IsEmpty(bay) && IsUsable(bay, swap));

    public string[] OtherEmpty(IReadOnlyList<string> chosen) => [.. view.Bays.Where(bay => view.IsEmpty(bay) && !view.HasLock(bay) && !chosen.Contains(bay)).Take(MostOthers)];

    public PackInPlace[] OtherPacks(Swap swap) =>
    [
        .. view.Bays.Where(bay => !view.HasLock(bay) && view.PackIdIn(bay) is not null && !swap.Held.Any(pack => pack.Bay == bay))
            .Take(MostOthers)
            .Select(bay => new PackInPlace { Bay = bay, PackId = view.PackIdIn(bay)! }),
    ];

    /// <summary>The pack is in its bay, reserved for the swap, and ready in every other way.</summary>
    public bool IsHeld(SwappedPack held, Swap swap) =>
        view.PackIn(held.Bay) is { } pack && pack.Id == held.PackId && pack.ReservedFor == swap.Holder && (pack with { ReservedUntil = null }).IsReady;

    /// <summary>Why the pack can no longer be given; null if it can, or will once its reservation is stored or its bay has started.</summary>
    public string? WhyLost(SwappedPack held, Swap swap, bool isPatient) => view.PackIn(held.Bay) switch
    {
        _ when view.HasLeft(held.Bay, held.PackId) => "it has left its bay",
        null => isPatient ? null : "it can't be read",
        var pack when pack.ReservedFor == swap.Holder => (pack with { ReservedUntil = null }).WhyNotReady,
        var pack => pack.WhyNotReady ?? (isPatient ? null : "it could not be reserved"),
    };

    /// <summary>Why a customer's pack is not accepted; null if it is. One with an alarm is accepted, as it is safer in a bay with the charger off.</summary>
    public string? WhyRefused(PackStatus pack) => pack switch
    {
        { Quarantine: not null } => "it is quarantined",
        _ when pack.Flags.Contains(PullReason.DuplicateId) => "another pack has its id",
        { IsProvisional: true } when options.RequireIdentity => "it has no identity",
        _ => null,
    };

    // Anyone could reach into a bay whose door stands open.
    private bool IsUsable(string bay, Swap swap) => !options.OutOfService.Contains(bay) && !swap.Jammed.Contains(bay) && view.IsDoorShut(bay) != false;
}
