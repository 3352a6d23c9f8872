using System.Device.Gpio;

namespace GaugeActors.Bays;

/// <summary>
/// The station's GPIO lines. They outlive the actors that use them, so a restart moves no pin. A line is claimed
/// when it is first used, an output with its first value, so starting up moves none either.
/// </summary>
internal sealed class GpioLines(Func<int?, GpioController> open) : IDisposable
{
    private const int Header = -1;

    private readonly Lock _lock = new();
    private readonly Dictionary<int, GpioController> _chips = [];

    /// <exception cref="IOException">The line can't be used.</exception>
    public bool Read(PinOptions pin) => pin.Read?.Invoke() ?? Use(pin, (chip, line) =>
    {
        if (!chip.IsPinOpen(line))
            chip.OpenPin(line, PinMode.Input);
        return (bool)chip.Read(line) != pin.ActiveLow;
    });

    /// <summary>Sets an output, if there is one.</summary>
    /// <exception cref="IOException">The line can't be used.</exception>
    public void Write(PinOptions? pin, bool on)
    {
        if (pin?.Gpio is null)
        {
            pin?.Write?.Invoke(on);
            return;
        }

        Use(pin, (chip, line) =>
        {
            if (chip.IsPinOpen(line))
                chip.Write(line, on != pin.ActiveLow);
            else
                chip.OpenPin(line, PinMode.Output, on != pin.ActiveLow);
            return on;
        });
    }

    public void Dispose()
    {
        lock (_lock)
        {
            foreach (var chip in _chips.Values)
                chip.Dispose();
            _chips.Clear();
        }
    }

    private bool Use(PinOptions pin, Func<GpioController, int, bool> use)
    {
        lock (_lock)
        {
            try
            {
                if (!_chips.TryGetValue(pin.GpioChip ?? Header, out var chip))
                    _chips[pin.GpioChip ?? Header] = chip = open(pin.GpioChip);
                return use(chip, pin.Gpio!.Value);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidOperationException or ArgumentException)
            {
                throw new IOException($"GPIO {pin.Gpio} can't be used: {error.Message}", error);
            }
        }
    }
}
