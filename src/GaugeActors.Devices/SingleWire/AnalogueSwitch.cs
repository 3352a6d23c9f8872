using System.Device.Gpio;
using GaugeActors.Devices.Gpio;

namespace GaugeActors.Devices.SingleWire;

/// <summary>Connects a single-wire line to one bay at a time. Its select pins carry the channel in binary.</summary>
internal sealed class AnalogueSwitch : IDisposable
{
    private readonly GpioController _gpio;
    private readonly IReadOnlyList<int> _pins;

    /// <param name="gpio">Disposed with the switch.</param>
    /// <param name="pins">The select pins, least significant first.</param>
    public AnalogueSwitch(GpioController gpio, IReadOnlyList<int> pins)
    {
        (_gpio, _pins) = (gpio, pins);
        foreach (var pin in pins)
            GpioChips.ClaimOutput(gpio, pin);
    }

    public void Select(Route route)
    {
        for (var bit = 0; bit < _pins.Count; bit++)
            _gpio.Write(_pins[bit], (route.Channel ?? 0) >> bit & 1);
    }

    public void Dispose() => _gpio.Dispose();
}
