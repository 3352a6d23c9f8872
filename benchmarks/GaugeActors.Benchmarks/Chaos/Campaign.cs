namespace GaugeActors.Benchmarks.Chaos;

/// <summary>Runs a range of seeds, and says what failed and how often each fault and check occurred.</summary>
internal static class Campaign
{
    // Later failures get one line each.
    private const int FailuresInFull = 3;

    /// <summary>Returns the number of seeds that failed.</summary>
    public static async Task<int> RunAsync(int first, int count, TextWriter output)
    {
        var (tally, failures) = (new SortedDictionary<string, long>(StringComparer.Ordinal), 0);
        for (var seed = first; seed - first < count; seed++)
        {
            var diary = seed >= Fleet.FleetTrial.FirstSeed ? await Fleet.FleetTrial.RunAsync(seed)
                : seed >= SwapTrial.FirstSeed ? await SwapTrial.RunAsync(seed)
                : await Trial.RunAsync(seed);
            foreach (var (what, times) in diary.Tally)
                tally[what] = tally.GetValueOrDefault(what) + times;
            if (diary.Breach is null)
                continue;

            await output.WriteLineAsync($"Seed {seed} fails: {diary.Breach} Repeat it with: chaos {seed} 1");
            if (++failures <= FailuresInFull)
                diary.Steps.ForEach(step => output.WriteLine($"    {step}"));
        }

        foreach (var (what, times) in tally)
            await output.WriteLineAsync($"{times,12:N0}  {what}");
        await output.WriteLineAsync($"{failures} of {count} seeds failed.");
        return failures;
    }
}
