using GaugeActors.Web;

namespace GaugeActors.Cli.Demo;

/// <summary>The customer of a simulated station, who does what each swap asks, whoever requested it. They keep real time, as a viewer does.</summary>
internal sealed class DemoCustomer : IDisposable
{
    // They use no more than this share of the time that they have left, so that a short time-out does not beat them.
    private const double MostOfTimeLeft = 0.25;

    private readonly Lock _lock = new();
    private readonly TimeProvider _clock;
    private readonly Action<string, SwapStatus> _putIn, _takeOut;
    private readonly ITimer _timer;
    private SwapStatus? _swap;
    private string? _hurriedId;

    public DemoCustomer(TimeProvider clock, Action<string, SwapStatus> putIn, Action<string, SwapStatus> takeOut) =>
        (_clock, _putIn, _takeOut, _timer) = (clock, putIn, takeOut, clock.CreateTimer(_ => Act(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan));

    public CustomerBehaviour Behaviour
    {
        get;
        set => Change(() => field = value);
    } = new(Acts: true);

    public bool IsSwapping => _swap is { EndedAt: null };

    private CustomerBehaviour BehaviourNow => _hurriedId is not null && _hurriedId == _swap?.Id ? new(Acts: true, Seconds: 0) : Behaviour;

    public void See(SwapStatus swap) => Change(() => _swap = swap);

    /// <summary>Has them finish one swap at once, whatever their behaviour.</summary>
    public void Hurry(string swapId) => Change(() => _hurriedId = swapId);

    public void Dispose() => _timer.Dispose();

    private void Change(Action change)
    {
        lock (_lock)
        {
            change();
            if (_swap?.Deadline - _clock.GetUtcNow() is { } left)
                _timer.Change(TimeSpan.FromSeconds(Math.Clamp(MostOfTimeLeft * left.TotalSeconds, 0, BehaviourNow.Seconds)), Timeout.InfiniteTimeSpan);
        }
    }

    private void Act()
    {
        lock (_lock)
        {
            foreach (var bay in BehaviourNow.Acts ? _swap!.OpenBays : [])
                (_swap!.State == SwapState.AwaitingPackIn ? _putIn : _takeOut)(bay, _swap);
        }
    }
}
