using GaugeActors.Devices;
using GaugeActors.Devices.Hdq;
using GaugeActors.Devices.Sdq;

namespace GaugeActors.Buses;

/// <summary>Opens the port that a bus's options describe.</summary>
internal static class Ports
{
    public static IBusPort Open(BusOptions bus) => bus.Open?.Invoke() ?? bus.Kind switch
    {
        BusKind.HdqUart => new UartHdqLine(bus.Port!, bus.ReplyTimeout, OpenSwitch(bus)),
        BusKind.SdqUart => new UartSdqLine(bus.Port!, OpenSwitch(bus)),
        BusKind.HdqGpio => new GpioHdqLine(bus.OpenGpio(bus.GpioChip), bus.Pin!.Value, TimeProvider.System, bus.Select.Given),
        _ => throw new IOException("An I2C port must be supplied through BusOptions.Open."),
    };

    private static AnalogueSwitch? OpenSwitch(BusOptions bus) =>
        bus.Select.Given is { Length: > 0 } pins ? new AnalogueSwitch(bus.OpenGpio(bus.GpioChip), pins) : null;
}
