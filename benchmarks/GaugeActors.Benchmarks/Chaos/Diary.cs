using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>What one trial did, and the first check that failed. Checks run inside actors, so they never throw.</summary>
internal sealed class Diary(VirtualClock clock)
{
    public List<string> Steps { get; } = [];

    public Dictionary<string, long> Tally { get; } = [];

    public string? Breach { get; private set; }

    public void Count(string what) => Tally[what] = Tally.GetValueOrDefault(what) + 1;

    public void Did(string step, object? detail = null)
    {
        Count($"step: {step}");
        if (Breach is null)
            Steps.Add($"{clock.Elapsed.TotalSeconds,7:F1} s  {step} {detail}");
    }

    public void Check(string rule, bool holds, Func<string> detail)
    {
        Count($"check: {rule}");
        if (!holds)
            Breach ??= $"\"{rule}\" at {clock.Elapsed.TotalSeconds:F1} s: {detail()}.";
    }
}
