namespace GaugeActors.Devices.Safety;

/// <summary>Finds a temperature that keeps rising fast. One step, as from a bad read or a coarse sensor, is not that.</summary>
internal sealed class RiseTracker(SafetyLimits limits)
{
    private const int WindowsInARow = 3;

    // A pack that was brought in from the cold warms fast too, but only as far as the air around it, which may be this warm.
    private const double WarmC = 40;

    private static readonly TimeSpan ShortestWindow = TimeSpan.FromSeconds(19);

    private (double Celsius, TimeSpan At)? _start;
    private int _risingWindows;

    public AlarmCause? Rise { get; private set; }

    public void Update(double? celsius, bool isDischarging, TimeSpan at)
    {
        if (celsius is not { } now || at - _start?.At < ShortestWindow)
            return;

        var perMinute = _start is var (before, then) ? (now - before) / (at - then).TotalMinutes : 0;
        _risingWindows = perMinute > limits.Given.MaxRiseKelvinPerMinute && !isDischarging ? _risingWindows + 1 : 0;
        _start = (now, at);
        Rise = _risingWindows < WindowsInARow || now < WarmC ? null : new AlarmCause(
            Alarm.TemperatureRise,
            FormattableString.Invariant($"It is at {now:F0} °C, and rising {perMinute:F1} K a minute; the limit is {limits.Given.MaxRiseKelvinPerMinute:0.#}."),
            IsLasting: true);
    }
}
