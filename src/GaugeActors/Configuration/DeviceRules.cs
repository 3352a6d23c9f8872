using GaugeActors.Devices;
using GaugeActors.Devices.Modbus;
using GaugeActors.Devices.PowerSupply;

namespace GaugeActors.Configuration;

/// <summary>The checks on a bay's sysfs device and Modbus settings. It reads the register maps, each once, and gives them to the options.</summary>
internal sealed class DeviceRules(GaugeActorsOptions options, string folder, Mistakes mistakes)
{
    private const string MappedChip = "modbus";

    private readonly Dictionary<string, RegisterMap?> _maps = [];
    private readonly HashSet<(string Bus, int Address, int Register)> _chargers = [];

    /// <summary>A server on Modbus TCP that is no gateway often answers as unit 0 or 255.</summary>
    public static bool IsServerAddress(BayOptions bay, GaugeActorsOptions options) => IsModbus(bay) && IsServerAddress(bay.Address, bay.Bus, bay.RtuOverTcp, options);

    public void Check()
    {
        foreach (var (name, bay) in options.Bays)
        {
            var path = $"{GaugeActorsOptions.Root}.bays.{name}";
            if (bay.Chip is not null && options.FindChip(bay.Chip) is { } chip)
                CheckBay(bay, chip, path);
            if (bay.Charger is { Kind: ChargerKind.Modbus } charger)
                CheckCharger(bay, charger, $"{path}.charger");
            else if (bay.Charger is { Map: not null } or { Address: not null } or { RtuOverTcp: true })
                mistakes.Add($"{path}.charger.kind", $"expected modbus for a charger that has a map, an address or rtu-over-tcp.");
        }
    }

    private static bool IsMapped(BayOptions bay) => MappedChip.Equals(bay.Chip, StringComparison.OrdinalIgnoreCase);

    private static bool IsModbus(BayOptions bay) => IsMapped(bay) || MapFile.Shipped(bay.Chip ?? "") is not null;

    private static bool IsTcp(string? bus, GaugeActorsOptions options) => bus is not null && options.Buses.TryGetValue(bus, out var found) && found.Kind == BusKind.Tcp;

    private static bool IsServerAddress(int? address, string? bus, bool isRtu, GaugeActorsOptions options) => address is 0 or 255 && !isRtu && IsTcp(bus, options);

    private void CheckBay(BayOptions bay, ChipKind chip, string path)
    {
        if (chip.Protocol != Protocol.Sysfs && bay.Device is not null)
            mistakes.Add($"{path}.device", $"the {chip.Name} has no device; expected none.");
        else if (chip.Protocol == Protocol.Sysfs && bay.Device is null)
            mistakes.Add($"{path}.device", $"is missing; expected the name of the battery's folder, such as BAT0.");
        else if (bay.Device is not null && !PowerSupplyFolder.IsPlainName(bay.Device))
            mistakes.Add($"{path}.device", $"expected a folder's name with no path, such as BAT0; found \"{bay.Device}\".");

        if (bay.RtuOverTcp && !(IsModbus(bay) && IsTcp(bay.Bus, options)))
            mistakes.Add($"{path}.rtu-over-tcp", $"is only for a Modbus device on a tcp bus; expected none.");
        if (IsMapped(bay) && chip.Protocol == Protocol.Serial)
            bay.RegisterMap = Load(bay.Map, $"{path}.map");
        else if (bay.Map is not null)
            mistakes.Add($"{path}.map", $"the {chip.Name} takes no map; expected none, or chip = {MappedChip}.");
        if (bay.RegisterMap is { CurrentA: null })
            mistakes.Add($"{path}.map", $"\"{bay.Map}\" describes only a charger; expected a map with current-a.");
    }

    private void CheckCharger(BayOptions bay, ChargerOptions charger, string path)
    {
        var (name, address) = (charger.Bus ?? bay.Bus, charger.Address ?? ModbusReader.FirstAddress);
        charger.RegisterMap = Load(charger.Map, $"{path}.map");
        if (charger.RegisterMap is { Charger: null })
            mistakes.Add($"{path}.map", $"\"{charger.Map}\" has no charger section; expected one.");
        if (charger.Mux is not null || charger.Pec)
            mistakes.Add($"{path}.{(charger.Pec ? "pec" : "mux")}", $"is only for a charger on I2C; expected none.");
        if (charger.RtuOverTcp && !IsTcp(name, options))
            mistakes.Add($"{path}.rtu-over-tcp", $"is only for a tcp bus; expected none.");
        if (address is < ModbusReader.FirstAddress or > ModbusReader.LastAddress && !IsServerAddress(address, name, charger.RtuOverTcp, options))
            mistakes.Add($"{path}.address", $"expected {ModbusReader.FirstAddress} to {ModbusReader.LastAddress}, found {address}.");
        if (name is null)
            return;

        if (!options.Buses.TryGetValue(name, out var bus))
            mistakes.AddUnknown($"{path}.bus", "bus", name, options.Buses.Keys);
        else if (bus.Protocol != Protocol.Serial)
            mistakes.Add($"{path}.bus", $"expected a serial or tcp bus, but \"{name}\" is {OptionKeys.Key(bus.Kind.ToString())}.");

        // A charger with several outputs has a map for each.
        if (charger.RegisterMap?.Charger is { } writes && !_chargers.Add((name, address, writes.CurrentA.Register)))
            mistakes.Add($"{path}.address", $"another bay's charger is at address {address} on bus \"{name}\"; expected an address of its own.");

        // One map for both says that one device both measures and charges. Otherwise set-points would be written into a pack.
        var pack = options.Bays.FirstOrDefault(other => other.Value.Bus == name && IsModbus(other.Value) && (other.Value.Address ?? ModbusReader.FirstAddress) == address
            && (other.Value.Map ?? "") != charger.Map && other.Value.RegisterMap?.Charger is null);
        if (pack.Key is not null)
            mistakes.Add($"{path}.address", $"bay \"{pack.Key}\" reads address {address} on bus \"{name}\"; expected an address of its own, or one map for both if they are one device.");
    }

    private RegisterMap? Load(string? name, string path)
    {
        if (string.IsNullOrEmpty(name))
        {
            mistakes.Add(path, $"is missing; expected the file of a register map, such as \"my-pack.conf\".");
            return null;
        }

        try
        {
            return _maps.TryAdd(name, null) ? _maps[name] = MapFile.Load(name, folder) : _maps[name];
        }
        catch (GaugeConfigurationException error)
        {
            mistakes.Add(path, $"{error.Message}");
            return null;
        }
    }
}
