namespace GaugeActors.Uplink.Link;

/// <summary>The waits between tries. They are partly random, so that a fleet does not come back to its hub all at once.</summary>
internal sealed class Backoff(TimeSpan most, Random random)
{
    private static readonly TimeSpan First = TimeSpan.FromSeconds(1), LongestAsked = TimeSpan.FromHours(1);

    private TimeSpan _limit = First;

    /// <param name="retryAfter">What the hub asked for, if anything.</param>
    public TimeSpan Next(TimeSpan? retryAfter = null)
    {
        var limit = _limit < most ? _limit : most;
        _limit = 2 * limit;
        return retryAfter > TimeSpan.Zero
            ? (retryAfter < LongestAsked ? retryAfter.Value : LongestAsked) + First * random.NextDouble()
            : limit * (1 + random.NextDouble()) / 2;
    }

    public void Reset() => _limit = First;
}
