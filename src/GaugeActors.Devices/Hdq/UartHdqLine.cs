using System.IO.Ports;
using GaugeActors.Devices.SingleWire;

namespace GaugeActors.Devices.Hdq;

/// <summary>HDQ on a UART whose transmit and receive pins share the line: one character is one bit.</summary>
/// <param name="path">The serial port.</param>
/// <param name="replyTimeout">How long after the echo a reply may come. It is what an empty bay costs.</param>
/// <param name="analogueSwitch">The switch between the bays, if there is one. It is disposed with the line.</param>
internal sealed class UartHdqLine(string path, TimeSpan replyTimeout, AnalogueSwitch? analogueSwitch = null) : IHdqLine
{
    private const int BitBaud = 57_600;

    // At this rate a 00 is low for 234 µs, past the 190 µs that makes a break. Two stop bits are the 40 µs of recovery.
    private const int BreakBaud = 38_400;
    private const byte Break = 0x00;
    private const byte One = 0xFE;
    private const byte Zero = 0xC0;

    // A chip's longest one (50 µs) arrives as FC or F8, and its shortest zero (80 µs) as F0.
    private const byte LeastOne = 0xF8;
    private const int Bits = 8;
    private const int WriteBit = 0x80;

    private readonly SerialWire _wire = new(path, BitBaud, StopBits.Two, analogueSwitch);

    public void Connect(Route route) => _wire.Select(route);

    public void Release()
    {
    }

    public void SendBreak() => _wire.Pulse(Break, BreakBaud, received => received == Break);

    public bool TryRead(byte address, out byte value)
    {
        var received = new byte[2 * Bits];
        var isWhole = Send(address, received) is { } have && _wire.Receive(received, have, received.Length, replyTimeout) == received.Length;
        value = isWhole ? Decode(received[Bits..]) : default;
        return isWhole;
    }

    // The data follows only a command that was echoed right, so that it never goes to another register.
    public void Write(byte address, byte value)
    {
        if (Send((byte)(address | WriteBit), new byte[Bits]) is null || Send(value, new byte[Bits]) is null)
            throw new GlitchException($"The echo of a write to register {address:X2} was wrong.");
    }

    public void Dispose() => _wire.Dispose();

    internal static byte[] Encode(byte value) => [.. Enumerable.Range(0, Bits).Select(bit => (value >> bit & 1) == 1 ? One : Zero)];

    internal static byte Decode(byte[] characters) => (byte)characters.Select((character, bit) => character >= LeastOne ? 1 << bit : 0).Sum();

    // Returns the number of characters received, which may include the start of the reply; null if the echo was wrong.
    private int? Send(byte value, byte[] received)
    {
        _wire.Send(Encode(value));
        var have = _wire.Receive(received, 0, Bits);
        return have >= Bits && !received.AsSpan(0, Bits).Contains(Break) && Decode(received[..Bits]) == value ? have : null;
    }
}
