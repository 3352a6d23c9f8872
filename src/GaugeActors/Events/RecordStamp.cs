using System.Runtime.Serialization;
using GaugeActors.Devices;
using GaugeActors.Gauging;

namespace GaugeActors.Events;

/// <summary>The parts of the record in a pack's memory that only a write changes.</summary>
[DataContract]
internal sealed record RecordStamp
{
    // A value is rounded to a count on its way to the memory.
    private const int RoundingCounts = 2;

    [DataMember(Order = 1)]
    public double CapacityAh { get; init; }

    [DataMember(Order = 2)]
    public int CycleCount { get; init; }

    [DataMember(Order = 3)]
    public double RemainingAh { get; init; }

    public static RecordStamp? Of(SavedVariables? written) =>
        written is null ? null : new() { CapacityAh = written.CapacityAh, CycleCount = written.CycleCount, RemainingAh = written.RemainingAh ?? 0 };

    public static RecordStamp? Of(PackMemory? memory) => Of(memory?.Variables is { } read ? read with { RemainingAh = memory.RemainingAtWriteAh } : null);

    /// <summary>Whether another host wrote the record in the pack's memory: it matches none that we wrote or saw.</summary>
    public static bool IsForeign(ChipDescription chip, PackState state) =>
        (Of(chip.Memory), chip.Scale) is ({ } found, { } scale)
        && !new[] { state.Record, Of(state.Unfinished?.Variables), Of(state.InFlash) }.Any(known => known is not null
            && known.CycleCount == found.CycleCount
            && Math.Max(Math.Abs(known.CapacityAh - found.CapacityAh), Math.Abs(known.RemainingAh - found.RemainingAh)) <= RoundingCounts * scale.AhPerCount);
}
