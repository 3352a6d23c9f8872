using System.Device.Gpio;
using System.Device.Gpio.Drivers;

namespace GaugeActors.Devices.Gpio;

/// <summary>Opens the host's GPIO.</summary>
internal static class GpioChips
{
    /// <param name="number">The N of <c>/dev/gpiochipN</c>; null for the board's own header.</param>
    /// <exception cref="IOException">There is no such chip, or no library to reach it by.</exception>
    public static GpioController Open(int? number)
    {
        try
        {
            return number is { } chip ? new GpioController(Driver(chip)) : new GpioController();
        }
        catch (Exception error) when (error is NotSupportedException or DllNotFoundException or TypeInitializationException or InvalidOperationException)
        {
            throw new IOException($"No GPIO{(number is null ? "" : $" chip {number}")} could be opened; is libgpiod installed? {error.Message}", error);
        }
    }

    /// <summary>Opens a pin as a low output; if it can't be had, closes the controller and says which pin it was.</summary>
    public static void ClaimOutput(GpioController gpio, int pin)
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

    private static GpioDriver Driver(int chip)
    {
        try
        {
            return new LibGpiodDriver(chip);
        }
        catch (Exception error) when (error is PlatformNotSupportedException or DllNotFoundException or TypeInitializationException)
        {
#pragma warning disable SDGPIO0001 // The only way to libgpiod 2, which is all that newer systems have.
            return new LibGpiodV2Driver(chip);
#pragma warning restore SDGPIO0001
        }
    }
}
