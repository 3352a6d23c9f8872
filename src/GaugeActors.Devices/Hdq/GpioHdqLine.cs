using System.Device.Gpio;
using GaugeActors.Devices.Gpio;
using GaugeActors.Devices.SingleWire;

namespace GaugeActors.Devices.Hdq;

/// <summary>
/// HDQ timed by the processor on one GPIO pin. The scheduler can stretch any pulse, so each is measured, and a
/// transfer with a pulse outside its limits is abandoned and retried. Times are in µs.
/// </summary>
internal sealed class GpioHdqLine : IHdqLine
{
    private const int Tries = 8;
    private const int WriteBit = 0x80;

    // The data sheets' limits, with the shortest pulses that are safely inside them.
    private const double BreakLow = 200, Recovery = 50, BitPeriod = 200;
    private const double OneLow = 5, LongestOne = 50, ZeroLow = 102, LongestZero = 145;

    // A chip's one is at most 50 and its zero at least 80, so samples this close can't confuse them.
    private const double OneOrZero = 65, LongestBlink = 15;

    // Twice the longest wait for a reply's first bit; and the longest that a whole reply takes.
    private const double Silence = 640, WholeReply = 2400;

    private readonly GpioController _gpio;
    private readonly int _pin;
    private readonly TimeProvider _clock;
    private readonly AnalogueSwitch? _switch;
    private long _lastFall;

    /// <param name="gpio">Disposed with the line.</param>
    /// <param name="pin">The pin that the line is on.</param>
    /// <param name="clock">A clock that runs by itself, and resolves a microsecond.</param>
    /// <param name="selectPins">The select pins of the switch between the bays, if there is one.</param>
    public GpioHdqLine(GpioController gpio, int pin, TimeProvider clock, IReadOnlyList<int> selectPins)
    {
        (_gpio, _pin, _clock) = (gpio, pin, clock);
        _switch = selectPins.Count > 0 ? new AnalogueSwitch(gpio, selectPins) : null;
        GpioChips.ClaimOutput(gpio, pin);
        gpio.SetPinMode(pin, PinMode.Input);
    }

    private enum Reply
    {
        Edge,
        Nothing,
        Unsure,
    }

    public void Connect(Route route) => _switch?.Select(route);

    public void Release()
    {
    }

    public void SendBreak()
    {
        Pulse(BreakLow);
        Spin(_clock.GetTimestamp(), Recovery);
        if (_gpio.Read(_pin) == PinValue.Low)
            throw new ChipRefusedException($"GPIO pin {_pin} stays low: the line needs a pull-up, or is shorted.");
    }

    public bool TryRead(byte address, out byte value)
    {
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            if (TrySend(address) && Receive(out value) is var received and not Reply.Unsure)
                return received == Reply.Edge;
            Abandon();
        }

        throw TooSlow(address);
    }

    public void Write(byte address, byte value)
    {
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            if (TrySend(address | WriteBit) && TrySend(value))
                return;
            Abandon();
        }

        throw TooSlow(address);
    }

    public void Dispose() => _gpio.Dispose();

    // Stops at the first bad pulse, before the chip has a whole command to act on.
    private bool TrySend(int value)
    {
        for (var bit = 0; bit < 8; bit++)
        {
            var (low, longest) = (value >> bit & 1) == 1 ? (OneLow, LongestOne) : (ZeroLow, LongestZero);
            if (Pulse(low) > longest)
                return false;
        }

        return true;
    }

    // There is no open-drain mode, so the pin is an input but while it pulls low. Returns the longest that it can have been low.
    private double Pulse(double low)
    {
        Spin(_lastFall, BitPeriod);
        var start = _clock.GetTimestamp();
        _gpio.SetPinMode(_pin, PinMode.Output);
        _gpio.Write(_pin, PinValue.Low);
        _lastFall = _clock.GetTimestamp();
        Spin(_lastFall, low);
        _gpio.SetPinMode(_pin, PinMode.Input);
        return Between(start, _clock.GetTimestamp());
    }

    private Reply Receive(out byte value)
    {
        value = 0;
        var now = _clock.GetTimestamp();
        if (Between(_lastFall, now) > LongestZero + LongestBlink)
            return Reply.Unsure;

        var received = Await(PinValue.High, ref now);
        for (var bit = 0; bit < 8 && received == Reply.Edge; bit++)
        {
            received = Await(PinValue.Low, ref now);
            _lastFall = now;
            received = received == Reply.Edge ? Await(PinValue.High, ref now) : received;
            value |= (byte)(Between(_lastFall, now) < OneOrZero ? 1 << bit : 0);
        }

        // The chip's last bit may run to the end of its longest period.
        Spin(now, BitPeriod);
        return received;
    }

    private Reply Await(PinValue level, ref long now)
    {
        for (var start = now; Between(start, now) < Silence;)
        {
            var (before, found) = (now, _gpio.Read(_pin));
            now = _clock.GetTimestamp();
            if (Between(before, now) > LongestBlink)
                return Reply.Unsure;
            if (found == level)
                return Reply.Edge;
        }

        return Reply.Nothing;
    }

    // The chip may be replying to a corrupted command, and ignores a break until it has finished.
    private void Abandon()
    {
        Spin(_clock.GetTimestamp(), WholeReply);
        SendBreak();
    }

    private void Spin(long from, double microseconds)
    {
        while (Between(from, _clock.GetTimestamp()) < microseconds)
            Thread.SpinWait(1);
    }

    private double Between(long from, long to) => (to - from) * 1e6 / _clock.TimestampFrequency;

    private GlitchException TooSlow(int address) =>
        new($"GPIO pin {_pin} missed HDQ's timing {Tries} times in a row at register {address:X2}: this host is too slow or too busy. Use a UART.");
}
