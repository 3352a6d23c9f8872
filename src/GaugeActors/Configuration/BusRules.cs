using GaugeActors.Devices;
using GaugeActors.Devices.Sdq;

namespace GaugeActors.Configuration;

/// <summary>The checks of each bus's options, and of the places that its bays take on it.</summary>
internal static class BusRules
{
    private const string Root = GaugeActorsOptions.Root;

    public static void Check(GaugeActorsOptions options, Mistakes mistakes)
    {
        var pinOwners = new Dictionary<(int? Chip, int Pin), string>();
        foreach (var (name, bus) in options.Buses.Where(bus => bus.Value.Open is null))
        {
            CheckPort(bus, $"{Root}.buses.{name}", mistakes);
            CheckPins(bus, $"buses.{name}", pinOwners, mistakes);
        }

        var named = options.Bays.Values.Where(bay => bay.Monitor.Rom is not null).Select(bay => (bay.Bus, bay.Route)).ToHashSet();
        foreach (var (name, bay) in options.Bays)
        {
            if (bay.Bus is null || !options.Buses.TryGetValue(bay.Bus, out var bus))
                continue;
            CheckChannel(bay, bus, $"{Root}.bays.{name}", mistakes);
            CheckRom(bay, bus, named.Contains((bay.Bus, bay.Route)), $"{Root}.bays.{name}.monitor.rom", mistakes);
        }
    }

    private static void CheckPort(BusOptions bus, string path, Mistakes mistakes)
    {
        void Expect(string key, bool isGiven, bool isNeeded, string what)
        {
            if (isNeeded && !isGiven)
                mistakes.Add($"{path}.{key}", $"is missing; expected {what}.");
            if (isGiven && !isNeeded)
                mistakes.Add($"{path}.{key}", $"a bus of kind {OptionKeys.Key(bus.Kind.ToString())} has no {key}; expected none.");
        }

        Expect("port", !string.IsNullOrEmpty(bus.Port), bus.Kind is BusKind.HdqUart or BusKind.SdqUart or BusKind.Serial, "a serial port, such as \"/dev/ttyUSB0\"");
        Expect("number", bus.Number is not null, bus.Kind == BusKind.I2c, "the N of /dev/i2c-N");
        Expect("pin", bus.Pin is not null, bus.Kind == BusKind.HdqGpio, "the number of a GPIO pin");
        Expect("host", !string.IsNullOrEmpty(bus.Host), bus.Kind == BusKind.Tcp, "a name or an address, such as \"10.0.0.7\"");
        Expect("baud", bus.Baud is not null, bus is { Kind: BusKind.Serial, Baud: not null }, "a speed");
        Expect("tcp-port", bus.TcpPort is not null, bus is { Kind: BusKind.Tcp, TcpPort: not null }, "a port");
        Expect("folder", bus.Folder is not null, bus is { Kind: BusKind.Sysfs, Folder: not null }, "a folder");
        if (bus.Protocol is Protocol.Serial or Protocol.Sysfs && bus.Select.Given.Length > 0)
            mistakes.Add($"{path}.select", $"a bus of kind {OptionKeys.Key(bus.Kind.ToString())} has no select pins; expected none.");
        if (bus.Kind == BusKind.I2c && bus.Select.Given.Length > 0)
            mistakes.Add($"{path}.select", $"an I2C bus has no select pins; expected a mux on each bay.");
    }

    private static void CheckPins(BusOptions bus, string path, Dictionary<(int? Chip, int Pin), string> owners, Mistakes mistakes)
    {
        void Claim(int? pin, string key)
        {
            if (pin is { } number && !owners.TryAdd((bus.GpioChip, number), key))
                mistakes.Add($"{Root}.{key}", $"pin {number} is {owners[(bus.GpioChip, number)]} already; expected a pin of its own.");
        }

        Claim(bus.Pin, $"{path}.pin");
        foreach (var (bit, pin) in bus.Select.ByBit.Index())
        {
            if (pin is null && bit < bus.Select.Given.Length)
                mistakes.Add($"{Root}.{path}.select.s{bit}", $"is missing; expected select pins from s0 up, with no gap.");
            Claim(pin, $"{path}.select.s{bit}");
        }
    }

    private static void CheckChannel(BayOptions bay, BusOptions bus, string path, Mistakes mistakes)
    {
        if (bus.Protocol != Protocol.I2c && bay.Mux is not null)
            mistakes.Add($"{path}.mux", $"\"{bay.Bus}\" is no I2C bus; expected a channel instead.");

        // A port of the host's own may switch in any way.
        if (bus.Open is not null)
            return;

        var pins = bus.Select.Given.Length;
        if (bay.Channel is not null && bus.Protocol == Protocol.I2c)
            mistakes.Add($"{path}.channel", $"\"{bay.Bus}\" is an I2C bus; expected mux.channel instead.");
        else if (bay.Channel is not null && pins == 0)
            mistakes.Add($"{path}.channel", $"bus \"{bay.Bus}\" has no select pins; expected no channel, or select {{ s0 = … }} on the bus.");
        else if (pins > 0 && bus.Protocol != Protocol.I2c && bay.Channel is null)
            mistakes.Add($"{path}.channel", $"is missing; bus \"{bay.Bus}\" has a switch, so expected 0 to {(1 << pins) - 1}.");
        else if (bay.Channel >= 1 << pins)
            mistakes.Add($"{path}.channel", $"expected 0 to {(1 << pins) - 1} for the {pins} select pins of bus \"{bay.Bus}\", found {bay.Channel}.");
    }

    private static void CheckRom(BayOptions bay, BusOptions bus, bool isLineShared, string path, Mistakes mistakes)
    {
        if (bay.Monitor.Rom is not { } rom)
        {
            if (isLineShared)
                mistakes.Add(path, $"is missing; bays that share an SDQ line or channel must each name their chip.");
        }
        else if (bus.Protocol != Protocol.Sdq)
        {
            mistakes.Add(path, $"only a chip on an SDQ bus is chosen by its ROM; expected none.");
        }
        else if (SdqRom.Parse(rom) is null)
        {
            mistakes.Add(path, $"expected a pack's id: 16 hex digits, with the CRC first and the family code last; found \"{rom}\".");
        }
    }
}
