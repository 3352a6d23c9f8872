using GaugeActors.Devices;
using GaugeActors.Devices.Hdq;

namespace GaugeActors.Buses;

/// <summary>Opens the port that a bus's options describe.</summary>
internal static class Ports
{
    public static IBusPort Open(BusOptions bus) => bus.Open?.Invoke() ?? new UartHdqLine(bus.Port!);
}
