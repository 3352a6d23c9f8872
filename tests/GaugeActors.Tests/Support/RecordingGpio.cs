using System.Device.Gpio;

namespace GaugeActors.Tests.Support;

/// <summary>A GPIO chip whose inputs are low, and whose outputs are recorded.</summary>
internal sealed class RecordingGpio : GpioDriver
{
    private readonly Dictionary<int, PinMode> _modes = [];

    public List<(int Line, bool IsHigh)> Writes { get; } = [];

    protected override int PinCount => 28;

    protected override void Write(int pinNumber, PinValue value) => Writes.Add((pinNumber, (bool)value));

    protected override PinValue Read(int pinNumber) => PinValue.Low;

    protected override void SetPinMode(int pinNumber, PinMode mode) => _modes[pinNumber] = mode;

    protected override PinMode GetPinMode(int pinNumber) => _modes[pinNumber];

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

    protected override void OpenPin(int pinNumber) => _modes[pinNumber] = PinMode.Input;

    protected override void ClosePin(int pinNumber) => _modes.Remove(pinNumber);

    protected override WaitForEventResult WaitForEvent(int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) => throw new NotSupportedException();

    protected override void AddCallbackForPinValueChangedEvent(int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) => throw new NotSupportedException();

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) => throw new NotSupportedException();
}
