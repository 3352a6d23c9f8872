using GaugeActors.Devices;
using GaugeActors.Devices.I2c;

namespace GaugeActors.Buses;

/// <summary>Makes a port follow its bays' routes through their multiplexers.</summary>
internal static class Multiplexers
{
    /// <param name="port">A port just opened. It is returned as it is if no bay has a multiplexer.</param>
    /// <param name="bays">All the bays of its bus.</param>
    public static IBusPort Around(IBusPort port, IEnumerable<BayOptions> bays)
    {
        var behind = bays.ToLookup(bay => bay.Mux is not null);
        if (port is not II2cBus bus || !behind.Contains(true))
            return port;

        var straight = behind[false].Select(bay => bay.Address ?? ChipKind.Find(bay.Chip)?.Addresses?.First).OfType<int>();
        return new MultiplexedI2cBus(bus, behind[true].Select(bay => bay.Mux!.Address), straight);
    }
}
