using System.Device.Gpio;

namespace GaugeActors.Devices.Hdq;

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
            Claim(gpio, pin);
    }

    /// <summary>Opens a pin as a low output; if it can't be had, closes the controller and says which pin it was.</summary>
    public static void Claim(GpioController gpio, int pin)
    {
        try
        {
            gpio.OpenPin(pin, PinMode.Output, PinValue.Low);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidOperationException or ArgumentException)
        {
            gpio.Dispose();
            throw new IOException($"GPIO pin {pin} could not be opened: {error.Message}", error);
        }
    }

    public void Select(Route route)
    {
        for (var bit = 0; bit < _pins.Count; bit++)
            _gpio.Write(_pins[bit], (route.Channel ?? 0) >> bit & 1);
    }

    public void Dispose() => _gpio.Dispose();
}
