using System.Device.Gpio;
using GaugeActors.Devices;
using GaugeActors.Devices.Hdq;
using GaugeActors.Devices.I2c;
using GaugeActors.Devices.PowerSupply;
using GaugeActors.Devices.Sdq;
using GaugeActors.Devices.Serial;
using GaugeActors.Devices.SingleWire;

namespace GaugeActors.Buses;

/// <summary>Opens the port that a bus's options describe.</summary>
internal static class Ports
{
    private const int UsualBaud = 9600, ModbusTcpPort = 502;

    public static IBusPort Open(BusOptions bus, Func<int?, GpioController> openGpio, int? chipBaud = null)
    {
        AnalogueSwitch? Switch() => bus.Select.Given is { Length: > 0 } pins ? new AnalogueSwitch(openGpio(bus.GpioChip), pins) : null;
        return bus.Open?.Invoke() ?? bus.Kind switch
        {
            BusKind.HdqUart => new UartHdqLine(bus.Port!, bus.ReplyTimeout, Switch()),
            BusKind.SdqUart => new UartSdqLine(bus.Port!, Switch()),
            BusKind.HdqGpio => new GpioHdqLine(openGpio(bus.GpioChip), bus.Pin!.Value, TimeProvider.System, bus.Select.Given),
            BusKind.I2c => new LinuxI2cBus(bus.Number!.Value),
            BusKind.Serial => new SerialLine(bus.Port!, bus.Baud ?? chipBaud ?? UsualBaud, bus.ReplyTimeout),
            BusKind.Tcp => new TcpLine(bus.Host!, bus.TcpPort ?? ModbusTcpPort, bus.ReplyTimeout),
            BusKind.Sysfs => new PowerSupplyFolder(bus.Folder ?? PowerSupplyFolder.Usual),
            _ => throw new IOException("The bus has no port; supply one through BusOptions.Open."),
        };
    }

    /// <summary>The port of a station's bus, with its multiplexers.</summary>
    public static IBusPort Open(GaugeActorsOptions options, string name)
    {
        var firstChip = options.Bays.Values.Where(bay => bay.Bus == name).Select(bay => ChipKind.Find(bay.Chip)).FirstOrDefault();
        var port = Open(options.Buses[name], options.OpenGpio, firstChip?.Bauds is [var usual, ..] ? usual : null);
        if (port is not II2cBus bus)
            return port;

        var bays = options.Bays.Values;
        var sensors = bays.SelectMany(bay => new[] { bay.Voltage?.Ina228, bay.Thermistor?.Ina228 }).OfType<I2cPlace>().Where(sensor => sensor.Bus == name);
        return WithMultiplexers(bus, [
            .. bays.Where(bay => bay.Bus == name).Select(bay => (bay.Mux, bay.Address ?? ChipKind.Find(bay.Chip)?.Addresses?.First)),
            .. bays.Where(bay => bay.Charger?.Kind is not null && (bay.Charger.Bus ?? bay.Bus) == name).Select(bay => (bay.Charger!.MuxOf(bay), (int?)null)),
            .. sensors.Select(sensor => (sensor.Mux, (int?)sensor.Address))]);
    }

    private static II2cBus WithMultiplexers(II2cBus bus, (MuxOptions? Mux, int? Address)[] chips) =>
        chips.Any(chip => chip.Mux is not null)
            ? new MultiplexedI2cBus(bus, chips.Select(chip => chip.Mux?.Address).OfType<int>(), chips.Where(chip => chip.Mux is null).Select(chip => chip.Address).OfType<int>())
            : bus;
}
