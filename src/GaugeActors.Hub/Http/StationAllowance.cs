namespace GaugeActors.Hub.Http;

/// <summary>Keeps one station to its share of a node: a token bucket for its requests, and a limit on those in hand.</summary>
internal sealed class StationAllowance(double perSecond, TimeProvider clock)
{
    private const double BurstSeconds = 10;

    // A request whose connection was cut silently is still in hand when the station tries again.
    private const int MostUploads = 2, MostWaits = 8;

    private readonly Lock _guard = new();
    private double _tokens = Math.Max(2, BurstSeconds * perSecond);
    private long _filledAt = clock.GetTimestamp();
    private int _uploads, _waits;

    /// <summary>Null if the request may go on, and must then be followed by <see cref="Leave"/>; otherwise how soon to try again.</summary>
    public TimeSpan? Enter(bool isWait)
    {
        lock (_guard)
        {
            var now = clock.GetTimestamp();
            (_tokens, _filledAt) = (Math.Min(Math.Max(2, BurstSeconds * perSecond), _tokens + clock.GetElapsedTime(_filledAt, now).TotalSeconds * perSecond), now);
            if (_tokens < 1 || (isWait ? _waits >= MostWaits : _uploads >= MostUploads))
                return TimeSpan.FromSeconds(Math.Max(1, (1 - _tokens) / perSecond));

            _tokens--;
            (isWait ? ref _waits : ref _uploads)++;
            return null;
        }
    }

    public void Leave(bool isWait)
    {
        lock (_guard)
            (isWait ? ref _waits : ref _uploads)--;
    }
}
