using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>The truth about one direction of one id's charge, in Ah, and how far its total may be from that.</summary>
internal sealed class Account
{
    // The longest that a polled current is taken to have flowed: 2.5 updates, and a slow reading.
    private static readonly TimeSpan LongestIntegrated = 2.5 * Trial.Update + TimeSpan.FromSeconds(15);

    // 0.05 % of the capacity may wait to be stored; a polled current comes in steps of 1 mA.
    private const double CreepAh = 0.001, CurrentStepA = 0.001;

    // No pack runs further than 1.5 capacities one way, so only a counter this near its end can seem to have wrapped.
    private const double LongestRunAh = 3;

    private const int CounterRange = 1 << 16;

    private readonly SimulatedChip _chip;
    private readonly int _sign;
    private readonly double _origin;

    // Since the last stored reading.
    private (double Own, double Opposite, TimeSpan At, Counters? Counters) _stored;
    private (double Own, TimeSpan At)? _reset;
    private (double Least, double Most) _amps;
    private bool _isTimeUnknown, _hasSlept;

    // What flowed while the gauge slept, which it did not count.
    private double _sleptAh;

    // From before it.
    private (double Short, double Over) _allowed;

    /// <param name="chip">The chip, at the id's first stored reading.</param>
    /// <param name="sign">1 for charge in, −1 for charge out.</param>
    public Account(SimulatedChip chip, int sign)
    {
        (_chip, _sign) = (chip, sign);
        _origin = Counted(sign);
        _stored = (_origin, Counted(-sign), Now, null);
        _amps = (Amps, Amps);
        chip.Cell.Flowed += OnFlow;
    }

    public Account(Account other)
    {
        other._chip.Cell.CatchUp();
        (_chip, _sign, _origin, _stored, _reset, _amps) = (other._chip, other._sign, other._origin, other._stored, other._reset, other._amps);
        _chip.Cell.Flowed += OnFlow;
    }

    public double TrueAh => Counted(_sign) - _origin;

    /// <summary>A reading now would find charge that the last stored one lacks. A current that is read only at updates shows nothing once it has been stopped.</summary>
    public bool HasUnstoredCharge => (_chip is not (SimulatedSbs or SimulatedImpedanceTrack) || (_sign < 0 && Amps > 0))
        && Counted(_sign) - _stored.Own - (Counted(-_sign) - _stored.Opposite) > CreepAh + ((_chip as SimulatedBms)?.CurrentStepA ?? 0) * (Now - _stored.At).TotalHours;

    /// <summary>How far short of the truth, and how far over it, the total may be after a reading now.</summary>
    public (double Short, double Over) Bound
    {
        get
        {
            var (open, grain) = (Unknowable(), _chip is SimulatedMonitor ? 1e-9 : CreepAh);
            return (_allowed.Short + open.Short + grain, _allowed.Over + open.Over + grain);
        }
    }

    private TimeSpan Now => _chip.Cell.Now;

    private double Amps => Math.Max(0, _sign * _chip.Cell.CurrentA);

    public void Stored(Counters? counters)
    {
        var open = Unknowable();
        if (counters?.PollRun is not null && counters.Value.PollRun == _stored.Counters?.PollRun)
            open.Short = open.Over;
        _allowed = (_allowed.Short + open.Short, _allowed.Over + open.Over);
        _stored = (Counted(_sign), Counted(-_sign), Now, counters);

        // A reset at this very instant may have come after the reading.
        (_reset, _amps, _isTimeUnknown, _hasSlept) = (_reset?.At == Now ? _reset : null, (Amps, Amps), false, false);
    }

    public void ChipWasReset() => _reset = (Counted(_sign), Now);

    /// <summary>The wall clock was stepped and the host restarted, so the time since the last reading may be misjudged.</summary>
    public void TimeWasLost() => _isTimeUnknown = true;

    /// <summary>The gauge was put to sleep, and what flows until its next reading is in no total.</summary>
    public void Slept() => _hasSlept = true;

    private void OnFlow(double seconds, double currentA)
    {
        _amps = (Math.Min(_amps.Least, Amps), Math.Max(_amps.Most, Amps));
        if (_chip is SimulatedImpedanceTrack { Mode: GaugeMode.Shutdown or GaugeMode.Hibernate })
            (_hasSlept, _sleptAh) = (true, _sleptAh + Amps * seconds / 3600);
    }

    private double Counted(int sign)
    {
        _chip.Cell.CatchUp();
        return (sign > 0 ? _chip.CountedChargeAh : _chip.CountedDischargeAh) + (sign == _sign ? _sleptAh : 0);
    }

    private (double Short, double Over) Unknowable() => _chip switch
    {
        SimulatedMonitor => OfBothWayCounters(),
        SimulatedIna228 or SimulatedTwl6030 => OfNetCounter(),
        SimulatedBms or SimulatedPowerSupply => OfBms(),
        _ => OfPolledCurrent(),
    };

    // Within one run of polls, only the swing of the current and its step are unknown. A break loses all since the last stored reading.
    private (double Short, double Over) OfBms() =>
        (Counted(_sign) - _stored.Own, (_amps.Most - _amps.Least + ((_chip as SimulatedBms)?.CurrentStepA ?? CurrentStepA) / 2) * (Now - _stored.At).TotalHours);

    // A reset takes the counts since the last stored reading. With no flag to raise, it can also pass for a smaller rise or a wrap.
    private (double Short, double Over) OfBothWayCounters()
    {
        if (_reset is not var (atReset, _) || _stored.Counters is not { } counters)
            return default;
        if (counters.ResetFlag == false)
            return (atReset - _stored.Own, 0);

        var countAh = (_chip is SimulatedBq2018 ? 12.5 : 3.05) / 1000 / _chip.SenseMilliohms;
        var baselineAh = (_sign > 0 ? counters.Charge : counters.Discharge) * countAh;
        var toWrapAh = CounterRange * countAh - baselineAh;
        return (atReset - _stored.Own + (baselineAh <= 2 * (Counted(_sign) - atReset) ? baselineAh : 0), toWrapAh <= LongestRunAh ? toWrapAh : 0);
    }

    // Charge that goes in and out between two readings cancels. A reset while the sign of the last is still up looks like a move to zero.
    private (double Short, double Over) OfNetCounter()
    {
        var (own, opposite) = (Counted(_sign) - _stored.Own, Counted(-_sign) - _stored.Opposite);
        if (_reset is not var (atReset, _))
            return (Math.Min(own, opposite), 0);

        var countAh = 163.84 / _chip.SenseMilliohms / (1 << 19) / 3600;
        var hiddenAh = _stored.Counters is { ResetFlag: true, Net: { } net } ? _sign * net * countAh : 0;
        return (Math.Min(own, atReset - _stored.Own + opposite + Math.Max(hiddenAh, 0)), Math.Max(-hiddenAh, 0));
    }

    // One reading's current stands for the time since the last, if that is short. Otherwise the charge is not counted.
    private (double Short, double Over) OfPolledCurrent()
    {
        var (own, span) = (Counted(_sign) - _stored.Own, Now - _stored.At);
        if (_isTimeUnknown)
            return (own, _amps.Most * LongestIntegrated.TotalHours);

        var swingAh = (_amps.Most - _amps.Least + CurrentStepA) * Math.Min(span.TotalHours, LongestIntegrated.TotalHours);
        return (span > LongestIntegrated || _reset is not null || _hasSlept ? own : swingAh, swingAh);
    }
}
