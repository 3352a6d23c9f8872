namespace GaugeActors.Events;

// A pack's holds, as a set from which a fleet's release takes only the one that it names.
internal sealed partial record PackState
{
    /// <summary>Its quarantines, its lasting alarms, and each overheating and deep discharge since it was last released.</summary>
    public IEnumerable<PackHold> Holds => AllQuarantines.Concat(Alarms.Select(PackHold.Of)).Concat(Overheats.Concat(DeepDischarges).Select(harm => harm.Hold));

    private PackHold[] AllQuarantines => Quarantines.Length == 0 && Quarantine is not null ? [PackHold.Quarantine(0, Quarantine)] : Quarantines;

    private IEnumerable<(int Number, PackHold Hold)> Overheats => Harm("It has overheated.", Released?.Overheats, Last?.Lifetime.Overheats);

    private IEnumerable<(int Number, PackHold Hold)> DeepDischarges => Harm("It has been discharged too deeply.", Released?.DeepDischarges, Last?.Lifetime.DeepDischarges);

    /// <param name="sequence">The event at which the damage was met, so that damage met later is another hold.</param>
    public PackState WithDamagedHistory(long sequence = 0) => With(PackHold.Quarantine(
        PackHold.IdOf($"damage {sequence} {Insertion?.At.UtcTicks}"), "Part of its history is damaged, which may have held a quarantine."));

    private PackState With(PackHold hold) => this with { Quarantine = Quarantine ?? hold.Reason, Quarantines = [.. AllQuarantines.UnionBy([hold], each => each.Id)] };

    private PackState Without(ulong id)
    {
        int NumberIn(IEnumerable<(int Number, PackHold Hold)> harm) => harm.FirstOrDefault(each => each.Hold.Id == id).Number;
        var (left, overheat, deep, seen) = (Array.FindAll(AllQuarantines, hold => hold.Id != id), NumberIn(Overheats), NumberIn(DeepDischarges), Released ?? new());
        return this with
        {
            Quarantines = left,
            Quarantine = left.LastOrDefault()?.Reason,
            Alarms = Array.FindAll(Alarms, raised => PackHold.Of(raised).Id != id),
            Released = overheat + deep == 0 ? Released : seen with { Overheats = Math.Max(seen.Overheats, overheat), DeepDischarges = Math.Max(seen.DeepDischarges, deep) },
        };
    }

    private IEnumerable<(int Number, PackHold Hold)> Harm(string reason, int? released, int? count) => Enumerable
        .Range((released ?? 0) + 1, Math.Max(0, (count ?? 0) - (released ?? 0)))
        .Select(number => (number, new PackHold { Id = PackHold.IdOf($"{reason} {number} {Last!.Lifetime.FirstSeenUnixSeconds}"), Reason = reason }));
}
