using GaugeActors.Web;

namespace GaugeActors.Cli.Run;

/// <summary>The customer of the simulated station, who does what each swap asks, whoever requested it. They keep real time, as a viewer does.</summary>
internal sealed class DemoCustomer : IDisposable
{
    // They use no more than this share of the time that they have left, so that a short time-out does not beat them.
    private const double MostOfTimeLeft = 0.25;

    private readonly Lock _lock = new();
    private readonly Action<string> _putIn, _takeOut;
    private readonly Timer _timer;
    private SwapStatus? _swap;

    public DemoCustomer(Action<string> putIn, Action<string> takeOut) => (_putIn, _takeOut, _timer) = (putIn, takeOut, new Timer(_ => Act()));

    public CustomerBehaviour Behaviour
    {
        get;
        set
        {
            lock (_lock)
            {
                field = value;
                StartTimer();
            }
        }
    } = new(Acts: true);

    public bool IsSwapping => _swap is { EndedAt: null };

    public void See(SwapStatus swap)
    {
        lock (_lock)
        {
            _swap = swap;
            StartTimer();
        }
    }

    public void Dispose() => _timer.Dispose();

    private void StartTimer()
    {
        if (_swap?.Deadline - DateTimeOffset.UtcNow is { } left)
            _timer.Change(TimeSpan.FromSeconds(Math.Clamp(MostOfTimeLeft * left.TotalSeconds, 0, Behaviour.Seconds)), Timeout.InfiniteTimeSpan);
    }

    private void Act()
    {
        lock (_lock)
        {
            foreach (var bay in Behaviour.Acts ? _swap!.OpenBays : [])
                (_swap!.State == SwapState.AwaitingPackIn ? _putIn : _takeOut)(bay);
        }
    }
}
