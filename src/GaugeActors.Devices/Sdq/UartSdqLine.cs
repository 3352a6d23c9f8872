using System.IO.Ports;
using GaugeActors.Devices.SingleWire;

namespace GaugeActors.Devices.Sdq;

/// <summary>SDQ on a UART whose transmit and receive pins share the line: one character is one time slot.</summary>
/// <param name="path">The serial port.</param>
/// <param name="analogueSwitch">The switch between the bays, if there is one. It is disposed with the line.</param>
internal sealed class UartSdqLine(string path, AnalogueSwitch? analogueSwitch = null) : ISdqLine
{
    // FF is low for the 8.7 µs of its start bit, and 00 for 78 µs. A chip that sends a zero stretches the first.
    private const int SlotBaud = 115_200;
    private const byte One = 0xFF;
    private const byte Zero = 0x00;

    // At this rate F0 is low for 521 µs. A presence pulse then clears some of its upper bits.
    private const int ResetBaud = 9600;
    private const byte ResetPulse = 0xF0;

    private readonly SerialWire _wire = new(path, SlotBaud, StopBits.One, analogueSwitch);

    public void Connect(Route route) => _wire.Select(route);

    public void Release()
    {
    }

    public bool Reset() => _wire.Pulse(ResetPulse, ResetBaud, received => (received & ~ResetPulse) == 0) switch
    {
        ResetPulse => false,
        Zero => throw _wire.Fault("The line stays low", "it needs a pull-up, or is shorted"),
        _ => true,
    };

    public void Exchange(Span<bool> slots)
    {
        var (sent, received) = (new byte[slots.Length], new byte[slots.Length]);
        for (var slot = 0; slot < slots.Length; slot++)
            sent[slot] = slots[slot] ? One : Zero;

        _wire.Send(sent);
        if (_wire.Receive(received, 0, received.Length) < received.Length)
            throw new GlitchException("Part of an echo was lost.");
        for (var slot = 0; slot < slots.Length; slot++)
            slots[slot] = received[slot] == One;
    }

    public void Dispose() => _wire.Dispose();
}
