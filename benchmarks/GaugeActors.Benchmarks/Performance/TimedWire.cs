using System.Diagnostics;
using GaugeActors.Devices;
using GaugeActors.Devices.Hdq;
using GaugeActors.Devices.I2c;
using GaugeActors.Devices.Serial;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>A simulated bus that blocks its thread for as long as a real wire would take. The station treats it as a real port.</summary>
internal sealed class TimedWire(SimulatedBus bus) : IHdqLine, II2cBus, ISerialLine
{
    // HDQ on a UART: a bit is a character of 11 bits at 57,600 baud, and a break is one at 38,400.
    private const double HdqBitSeconds = 11 / 57_600.0, HdqBreakSeconds = 11 / 38_400.0;
    private const double I2cClockSeconds = 1 / 100_000.0;

    private static readonly TimeSpan HdqReplyTimeout = new BusOptions { Kind = BusKind.HdqUart }.ReplyTimeout;

    private readonly Random _noise = new(1);
    private long _began, _busyTicks;
    private double _seconds;
    private int? _channel;

    /// <summary>Off at first, so that setting the chips up takes no time.</summary>
    public bool IsTimed { get; set; }

    /// <summary>The HDQ channels whose chips answer with noise.</summary>
    public IReadOnlyList<int?> Garbled { get; set; } = [];

    /// <summary>How long its bytes have taken so far.</summary>
    public TimeSpan Busy => new(Volatile.Read(ref _busyTicks));

    public int? Baud => Serial.Baud;

    public TimeSpan ReplyTimeout => Serial.ReplyTimeout;

    private SimulatedSerialLine Serial => (SimulatedSerialLine)bus;

    public void Configure(GaugeActorsOptions options) => options.Buses[bus.Name] = new BusOptions { Kind = bus.Kind, Open = () => this };

    public void Connect(Route route)
    {
        (_began, _seconds, _channel) = (Stopwatch.GetTimestamp(), 0, route.Channel);
        bus.Connect(route);
    }

    // A sleep is only good to a millisecond, so a transaction's time is served in one piece, and its end is spun.
    public void Release()
    {
        bus.Release();
        if (!IsTimed)
            return;

        var length = TimeSpan.FromSeconds(_seconds);
        Thread.Sleep(Math.Max(0, (int)(length - Stopwatch.GetElapsedTime(_began)).TotalMilliseconds));
        while (Stopwatch.GetElapsedTime(_began) < length)
            Thread.SpinWait(20);
        Interlocked.Add(ref _busyTicks, length.Ticks);
    }

    public void SendBreak()
    {
        _seconds += HdqBreakSeconds;
        ((IHdqLine)bus).SendBreak();
    }

    public bool TryRead(byte address, out byte value)
    {
        var answered = ((IHdqLine)bus).TryRead(address, out value);
        _seconds += 8 * HdqBitSeconds + (answered ? 8 * HdqBitSeconds : HdqReplyTimeout.TotalSeconds);
        value = Garbled.Contains(_channel) ? (byte)_noise.Next() : value;
        return answered;
    }

    public void Write(byte address, byte value)
    {
        _seconds += 16 * HdqBitSeconds;
        ((IHdqLine)bus).Write(address, value);
    }

    // Each part is a start, the address and its bytes, at nine clocks a byte; then comes a stop.
    public bool TryTransfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
    {
        static int Clocks(int bytes) => bytes == 0 ? 0 : 1 + 9 * (1 + bytes);
        _seconds += (Clocks(write.Length) + Clocks(read.Length) + 1) * I2cClockSeconds;
        return ((II2cBus)bus).TryTransfer(address, write, read);
    }

    public void Send(ReadOnlySpan<byte> request, TimeSpan pause)
    {
        var before = Serial.WireTime;
        Serial.Send(request, pause);
        _seconds += (Serial.WireTime - before).TotalSeconds;
    }

    public int Receive(Span<byte> buffer, TimeSpan timeout)
    {
        var before = Serial.WireTime;
        var count = Serial.Receive(buffer, timeout);
        _seconds += (Serial.WireTime - before).TotalSeconds;
        return count;
    }

    public void Dispose() => bus.Dispose();
}
