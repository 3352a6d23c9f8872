using System.IO.Ports;

namespace GaugeActors.Devices.Hdq;

/// <summary>HDQ on a UART whose transmit and receive pins share the line: one character is one bit.</summary>
internal sealed class UartHdqLine : IHdqLine
{
    private const int BitBaud = 57_600;

    // At this rate a 00 is low for 234 µs, past the 190 µs that makes a break.
    private const int BreakBaud = 38_400;
    private const byte One = 0xFE;
    private const byte Zero = 0xC0;

    // A chip's longest one (50 µs) arrives as FC or F8, and its shortest zero (80 µs) as F0.
    private const byte LeastOne = 0xF8;

    private readonly SerialPort _port;

    public UartHdqLine(string path)
    {
        _port = new SerialPort(path, BitBaud, Parity.None, 8, StopBits.Two) { ReadTimeout = 50, WriteTimeout = 1000 };
        _port.Open();
    }

    public void Connect(Route route)
    {
    }

    public void Release()
    {
    }

    public void SendBreak()
    {
        _port.DiscardInBuffer();
        _port.BaudRate = BreakBaud;
        _port.Write([0], 0, 1);
        Receive(1);
        _port.BaudRate = BitBaud;
    }

    public bool TryRead(byte address, out byte value)
    {
        value = 0;
        if (!Send(address) || Receive(8) is not { } reply)
            return false;
        value = Decode(reply);
        return true;
    }

    public void Write(byte address, byte value)
    {
        if (!Send((byte)(address | 0x80)) || !Send(value))
            throw new GlitchException($"The echo of a write to register {address:X2} was wrong.");
    }

    public void Dispose() => _port.Dispose();

    internal static byte[] Encode(byte value) => [.. Enumerable.Range(0, 8).Select(bit => (value >> bit & 1) == 1 ? One : Zero)];

    internal static byte Decode(byte[] characters) => (byte)characters.Select((character, bit) => character >= LeastOne ? 1 << bit : 0).Sum();

    private bool Send(byte value)
    {
        _port.Write(Encode(value), 0, 8);
        return Receive(8) is { } echo && Decode(echo) == value;
    }

    private byte[]? Receive(int count)
    {
        var characters = new byte[count];
        try
        {
            for (var have = 0; have < count;)
                have += _port.Read(characters, have, count - have);
            return characters;
        }
        catch (TimeoutException)
        {
            return null;
        }
    }
}
