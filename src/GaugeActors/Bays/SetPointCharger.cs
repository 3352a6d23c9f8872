using GaugeActors.Devices;

namespace GaugeActors.Bays;

/// <summary>
/// Sends a charger its set-points, one call at a time, and knows the most that it can be drawing. A charger that
/// fails is told to stop. If it can't be told, it is taken to run on until its own watchdog stops it.
/// </summary>
/// <param name="charger">The charger.</param>
/// <param name="options">Its settings.</param>
/// <param name="mostW">The most that an earlier run of the station may have left it drawing.</param>
/// <param name="clock">The station's clock.</param>
internal sealed class SetPointCharger(ICharger charger, ChargerOptions options, double mostW, TimeProvider clock)
{
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(10), RetryAfter = TimeSpan.FromSeconds(30);

    // A charger takes a moment to follow a lower current, and a pack to show it.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(10);

    private (double Amps, double Volts) _wanted, _sent;
    private (double Amps, double Volts)? _confirmed;
    private Task? _call;

    // A call to run that has passed its time. A stop does not wait for it, and is sent again when it ends.
    private Task? _overdue;
    private double _overdueW;
    private bool _isSendDue = true;
    private long _sentAt, _failedAt, _loweredAt = clock.GetTimestamp(), _lastOnAt = clock.GetTimestamp();

    /// <summary>Called on any thread when a call has ended, so that the bay calls <see cref="Poll"/>.</summary>
    public Action? CallEnded { get; set; }

    public string? Fault { get; private set; }

    public double HeldW { get; private set; } = mostW;

    /// <summary>It has taken set-points that let it run.</summary>
    public bool IsRunning => _confirmed?.Amps > 0;

    /// <summary>It holds the set-points that are wanted now, and no older ones.</summary>
    public bool IsUpToDate => _call is null && _confirmed == _wanted;

    public bool IsStopped => _call is null && (_confirmed is (0, 0) || Fault is not null);

    /// <summary>The most current that should be flowing; null if that is not certain.</summary>
    public double? SettledA => _call is null && clock.GetElapsedTime(_loweredAt) >= Settling ? _confirmed?.Amps : null;

    public void Want(double amps, double volts)
    {
        _isSendDue |= _wanted != (amps, volts);
        _wanted = (amps, volts);
        if (_call is null && _isSendDue)
            Send();
    }

    /// <summary>The pack has just been checked, so the charger may have its watchdog reset.</summary>
    public void Repeat() => _isSendDue |= _wanted.Amps > 0;

    /// <summary>A stop that failed is tried again.</summary>
    public void Retry() => _isSendDue |= _confirmed is null && _call is null;

    /// <summary>Takes the outcome of a call that has ended.</summary>
    public void Poll()
    {
        if (_call is { IsCompletedSuccessfully: true })
        {
            _loweredAt = _sent.Amps >= 0.9 * _confirmed?.Amps ? _loweredAt : clock.GetTimestamp();
            (_confirmed, HeldW) = (_sent, Watts(_sent));
        }
        else if (_call is { IsCompleted: true } || (_call is not null && clock.GetElapsedTime(_sentAt) > CallTimeout))
        {
            var cause = _call.Exception?.GetBaseException().Message ?? "It does not answer.";
            (_confirmed, _failedAt, Fault) = (null, clock.GetTimestamp(), $"The charger did not take its set-points: {cause}");
        }

        if (_call is { IsCompleted: true })
            (_call, _lastOnAt) = (null, _sent.Amps > 0 ? clock.GetTimestamp() : _lastOnAt);
        else if (_call is not null && _sent.Amps > 0 && clock.GetElapsedTime(_sentAt) > CallTimeout)
            (_overdue, _overdueW, _call) = (_call, HeldW, null);
        if (_overdue is not null)
        {
            (HeldW, _lastOnAt) = (Math.Max(HeldW, _overdueW), clock.GetTimestamp());
            if (_overdue.IsCompleted && _call is null)
                (_overdue, _confirmed, _isSendDue) = (null, null, true);
        }
        else if (_confirmed is not null && clock.GetElapsedTime(_failedAt) >= RetryAfter)
        {
            Fault = null;
        }

        if (_call is null && _confirmed is null && clock.GetElapsedTime(_lastOnAt) > options.Watchdog)
            HeldW = 0;
    }

    private double Watts((double Amps, double Volts) setPoints) => setPoints.Amps * setPoints.Volts / options.Efficiency;

    private void Send()
    {
        (_isSendDue, _sent, _sentAt, HeldW) = (false, _wanted, clock.GetTimestamp(), Math.Max(HeldW, Watts(_wanted)));
        _call = CallAsync(_sent);
        _call.ContinueWith(_ => CallEnded?.Invoke(), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
    }

    private async Task CallAsync((double Amps, double Volts) setPoints)
    {
        using var timeout = new CancellationTokenSource(CallTimeout, clock);
        await charger.SetAsync(setPoints.Amps, setPoints.Volts, timeout.Token).ConfigureAwait(false);
    }
}
