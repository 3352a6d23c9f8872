using GaugeActors.Gauging;
using static System.FormattableString;

namespace GaugeActors.Devices.Safety;

/// <summary>What the gauge made of a reading.</summary>
/// <param name="Flow">Which way charge is moving.</param>
/// <param name="CurrentA">The recent average current.</param>
/// <param name="NetAh">All the charge counted in, less all counted out.</param>
/// <param name="IsFull">The pack has reached full.</param>
/// <param name="SocPercent">Its state of charge.</param>
internal readonly record struct ChargeProgress(Flow Flow, double? CurrentA, double NetAh, bool IsFull, double? SocPercent);

/// <summary>How long the present charge has run, and how much it has put in. A discharge ends it; a pause does not.</summary>
internal sealed class ChargeTracker(SafetyLimits limits)
{
    // A cell this near the full voltage is in the constant-voltage part of its charge.
    private const double NearFullV = 0.03;

    // A full pack that rests this far below the full voltage has been drained, though that was not counted.
    private const double DrainedV = 0.35;

    private (ChargeProgress Progress, TimeSpan At)? _last;
    private TimeSpan _charging, _tapering, _precharging;
    private double _takenAh;

    public AlarmCause? Timeout =>
        _tapering > limits.Given.MaxTaperTime ? TooLong("been charged at its full voltage", _tapering, limits.Given.MaxTaperTime)
        : _precharging > limits.Given.MaxTaperTime ? TooLong(Invariant($"been charged without passing {limits.PrechargeVoltage:F2} V a cell"), _precharging, limits.Given.MaxTaperTime)
        : _charging > limits.Given.MaxChargeTime ? TooLong("been charging", _charging, limits.Given.MaxChargeTime)
        : null;

    public AlarmCause? Overcharge => _takenAh > limits.Cell.PercentAh(limits.Given.MaxChargePercent)
        ? new(Alarm.Overcharge, Invariant($"This charge has brought it to {_takenAh:G3} Ah or more; it should hold {limits.Cell.CapacityAh:G3} Ah."), IsLasting: true)
        : null;

    public void Update(ChargeProgress now, Vitals? pack, TimeSpan at)
    {
        if (now.Flow == Flow.Discharging || (_last?.Progress.IsFull == true && now.Flow == Flow.Resting && pack?.Highest?.Volts < limits.Cell.FullVoltage - DrainedV))
            Reset();

        // A full pack holds its capacity, whatever this charge put in. The times start again, so that top-ups don't add up.
        if (now.IsFull && _last?.Progress.IsFull != true)
        {
            Reset();
            _takenAh = limits.Cell.CapacityAh;
        }
        else if (now.Flow == Flow.Charging && _last is var (before, then))
        {
            _takenAh += now.NetAh - before.NetAh;
            _charging += at - then;
            _tapering += pack?.Highest?.Volts >= limits.Cell.FullVoltage - NearFullV ? at - then : default;
            _precharging += pack?.Lowest?.Volts < limits.PrechargeVoltage ? at - then : default;
        }
        else if (_last?.Progress.SocPercent - now.SocPercent is > 0 and var lostPercent)
        {
            // A drain too slow to count as a discharge makes room too.
            _takenAh = Math.Max(0, _takenAh - limits.Cell.PercentAh(lostPercent));
        }

        _last = (now, at);
    }

    public void Reset() => (_charging, _tapering, _precharging, _takenAh) = (default, default, default, 0);

    private static AlarmCause TooLong(string what, TimeSpan time, TimeSpan limit) =>
        new(Alarm.ChargeTimeout, $"It has {what} for {InWords(time)}; the limit is {InWords(limit)}.", IsLasting: true);

    private static string InWords(TimeSpan time) => time.TotalHours >= 1 ? Invariant($"{time.TotalHours:0.#} h") : Invariant($"{time.TotalMinutes:0.#} min");
}
