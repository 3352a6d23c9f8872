using Akka.Actor;
using GaugeActors.Time;

namespace GaugeActors.Swaps;

/// <summary>From the swap actor to the station. Answered with <see cref="Looked"/>.</summary>
internal sealed record Look;

/// <summary>The station's bays and packs now, with the request that is to be decided on them, if there is one.</summary>
internal sealed record Looked(IReadOnlyList<BayStatus> Bays, IReadOnlyList<PackStatus> Packs, Moment At, object? Request = null) : INoSerializationVerificationNeeded;

/// <summary>All that a swap's next step is decided on.</summary>
internal sealed class StationView(Looked looked, IDictionary<string, BayOptions> options, Func<string, bool?> isDoorShut, Moment now)
{
    private readonly Dictionary<string, BayStatus> _bays = looked.Bays.ToDictionary(bay => bay.Name);
    private readonly Dictionary<string, PackStatus> _packs = looked.Packs.ToDictionary(pack => pack.Bay!);

    public Moment Now => now;

    /// <summary>How long the swap actor has run. The bays' states are no older than the station, so a step's waits count from then at most.</summary>
    public TimeSpan Running { get; init; } = TimeSpan.MaxValue;

    /// <summary>By this long after a pack has come or gone, its bay has said so.</summary>
    public TimeSpan Settling { get; init; }

    /// <inheritdoc cref="ISimulatedClock.DateSpeed"/>
    public double DateSpeed { get; init; } = 1;

    /// <summary>When each door was last seen open.</summary>
    public IReadOnlyDictionary<string, Moment> OpenAt { get; init; } = new Dictionary<string, Moment>();

    /// <summary>The last status seen in each bay during this swap, for a pack that has since left.</summary>
    public IReadOnlyDictionary<string, PackStatus> LastSeen { get; init; } = new Dictionary<string, PackStatus>();

    /// <summary>In the order of the configuration.</summary>
    public IEnumerable<string> Bays => looked.Bays.Select(bay => bay.Name);

    public bool HasLock(string bay) => options.TryGetValue(bay, out var found) && found.Pins.Lock is not null;

    /// <summary>Null if the bay has no door pin.</summary>
    public bool? IsDoorShut(string bay) => isDoorShut(bay);

    /// <summary>It has no door, or that has been shut for long enough that the bay has reported what is behind it.</summary>
    public bool IsShut(string bay) => IsDoorShut(bay) != false && !(OpenAt.TryGetValue(bay, out var at) && now.Since(at) < Settling);

    public bool IsEmpty(string bay) => _bays.GetValueOrDefault(bay) is { State: BayState.Empty, Warning: null };

    /// <summary>Its presence pin shows a pack, but nothing answers.</summary>
    public bool HasSilentPack(string bay) => _bays.GetValueOrDefault(bay) is { State: BayState.Empty, Warning: not null };

    /// <summary>The bay can tell whether it holds a pack.</summary>
    public bool IsKnown(string bay) => IsEmpty(bay) || PackIdIn(bay) is not null;

    /// <summary>The id of the pack that the bay reports.</summary>
    public string? PackIdIn(string bay) => _bays.GetValueOrDefault(bay) is { State: BayState.Occupied } found ? found.PackId : null;

    /// <summary>That pack, if it has been gauged and its figures are fresh.</summary>
    public PackStatus? PackIn(string bay) => _packs.GetValueOrDefault(bay) is { Stale: false, SocPercent: not null } pack && pack.Id == PackIdIn(bay) ? pack : null;

    public bool HasLeft(string bay, string packId) => IsKnown(bay) && PackIdIn(bay) != packId;

    /// <summary>The same for a pack that is not reserved, which the operator may name while it stays where it is.</summary>
    public bool HasLeftUnlessNamed(string bay, string packId) =>
        HasLeft(bay, packId) && !(_bays[bay] is { TakesName: true, PackId: { } id } && !id.StartsWith("bay-", StringComparison.Ordinal));

    /// <summary>The figures to record for a pack: the latest that were seen.</summary>
    public SwappedPack Record(string bay, string packId, SwappedPack? earlier = null) =>
        (PackIn(bay)?.Id == packId ? PackIn(bay) : LastSeen.GetValueOrDefault(bay)) is { } pack && pack.Id == packId ? Record(pack)
        : earlier ?? new SwappedPack { PackId = packId, Bay = bay };

    public static SwappedPack Record(PackStatus pack)
    {
        static double? Round(double? value, int digits) => value is { } known && double.IsFinite(known) ? Math.Round(known, digits) : null;
        // The doubt in the capacity bears on the share that is left. With a model, that in the share that is gone overlaps the depth's margin.
        var (depthAh, fullAh, left) = (pack.DepthMarginAh, pack.FullMarginAh ?? 0, pack.SocPercent / 100);
        var marginAh = (pack.RemainingWh, depthAh, left) is (not null, { } depth, { } share) ? Math.Max(depth, (1 - share) * fullAh) + share * fullAh : depthAh + fullAh;
        var volts = pack.RemainingAh > 0 ? pack.RemainingWh / pack.RemainingAh ?? pack.VoltageV : pack.VoltageV;
        return new SwappedPack
        {
            PackId = pack.Id,
            Bay = pack.Bay!,
            SocPercent = Round(pack.SocPercent, 1),
            MarginPercent = Round(pack.MarginPercent, 1),
            RemainingAh = Round(pack.RemainingAh, 4),
            MarginAh = Round(marginAh, 4),
            RemainingWh = Round(pack.RemainingAh * volts, 3),
            MarginWh = Round(marginAh * volts, 3),
            HealthPercent = Round(pack.CapacityHealthPercent, 1),
            HealthMarginPercent = pack.CapacityHealthPercent is null ? null : Round(100 * pack.FullMarginAh / pack.DesignCapacityAh, 1),
        };
    }
}
