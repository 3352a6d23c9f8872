using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>Checks the chargers against the simulator's truth: none stays on for a pack in trouble, and together they keep to the budget.</summary>
internal sealed class ChargerWatch(Slot[] slots, VirtualClock clock, Diary diary)
{
    public const double FixedChargerW = 5, Efficiency = 0.9;

    // A charger that can't be reached stops by its own watchdog.
    private static readonly TimeSpan VoltageCheck = TimeSpan.FromSeconds(20), ChargerWatchdog = TimeSpan.FromSeconds(175), Instant = TimeSpan.FromMilliseconds(1);

    private readonly Dictionary<Slot, (SimulatedChip Pack, TimeSpan Since)> _troubled = [];
    private readonly Dictionary<Slot, double> _watts = [];

    /// <summary>The budget that the station has been given.</summary>
    public double BudgetW { get; set; } = Watchdog.MostChargers * FixedChargerW;

    public static double Watts(Slot slot) => !slot.IsOn ? 0 : slot.Bay.Charger is { } charger ? charger.CurrentA * charger.VoltageV / Efficiency : FixedChargerW;

    /// <summary>Called whenever a charger has changed, and whenever time has passed or a step was taken.</summary>
    public void Check()
    {
        foreach (var slot in slots)
        {
            var (before, now) = (_watts.GetValueOrDefault(slot), Watts(slot));
            _watts[slot] = now;
            if (now > before)
                diary.Check("no charger draws past the budget", slots.Sum(Watts) <= BudgetW + 1e-6, () => $"{slot.Name} took the total to {slots.Sum(Watts):F2} W of {BudgetW}: {string.Join(", ", slots.Select(Watts))}");

            if (slot.Pack is not { } pack || Trouble(slot, pack) is not { } trouble)
            {
                _troubled.Remove(slot);
                continue;
            }

            if (!_troubled.TryGetValue(slot, out var known) || known.Pack != pack)
                _troubled[slot] = known = (pack, clock.Elapsed);
            if (slot.MayBeStuckOn || Math.Max(before, now) == 0)
                continue;

            var isUnreachable = !slot.HasPin && slot.LastUnreachableAt >= known.Since;
            diary.Check(
                isUnreachable ? "a charger out of reach stops by its watchdog" : "no charger is on one voltage check after its cause",
                clock.Elapsed - known.Since <= VoltageCheck + (isUnreachable ? ChargerWatchdog : Instant),
                () => $"{slot.Name} ({pack.Name}) is on, {clock.Elapsed - known.Since} after {trouble}");
        }
    }

    /// <summary>A lower budget holds as soon as the station has acted on it, for all the chargers that can be told.</summary>
    public void CheckLowerBudget()
    {
        var watts = slots.Where(slot => !slot.MayBeStuckOn && (slot.HasPin || !(clock.Elapsed - slot.LastUnreachableAt <= ChargerWatchdog))).Sum(Watts);
        diary.Check("a lower budget holds at once", watts <= BudgetW + 1e-6, () => $"{watts:F2} W of {BudgetW}");
    }

    private static string? Trouble(Slot slot, SimulatedChip pack) =>
        slot.Rack.Bus.IsHung ? "its bus hung"
        : slot.IsAsleep ? "its gauge went to sleep"
        : !slot.HasAdapter ? "its adapter went"
        : pack.Cell.TemperatureC is < -5 or > 50 ? $"it reached {pack.Cell.TemperatureC} °C"
        : pack.Cell.VoltageV is > 4.4 or < 1.5 ? $"it reached {pack.Cell.VoltageV} V"
        : pack is SimulatedSbs { AlarmBits: not 0 } ? "it raised an alarm"
        : null;
}
