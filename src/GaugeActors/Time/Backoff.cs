namespace GaugeActors.Time;

/// <summary>The waits between tries to reach a server. They double, and are partly random, so that stations do not all come back at once.</summary>
internal sealed class Backoff(TimeSpan most, Random random)
{
    private static readonly TimeSpan First = TimeSpan.FromSeconds(1), LongestAsked = TimeSpan.FromHours(1);

    private TimeSpan _limit = First;

    /// <param name="retryAfter">What the server asked for, if anything.</param>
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
