using GaugeActors.Devices.I2c;

namespace GaugeActors.Simulation;

/// <summary>
/// An I2C bus. Its ina228 bays take the addresses from 40 to 4F hex in turn. Other chips have a fixed address, so
/// once there are two of them they all go behind multiplexers. It objects if two chips answer at once.
/// </summary>
public sealed class SimulatedI2cBus : SimulatedBus, II2cBus
{
    private const int FirstAddress = 0x40, Addresses = 16;
    private const int FirstMultiplexer = 0x70, Multiplexers = 8, Channels = 8;
    private const int NoRegister = -1;

    private readonly SimulatedMultiplexer[] _multiplexers = [.. Enumerable.Range(0, Multiplexers).Select(_ => new SimulatedMultiplexer())];

    internal SimulatedI2cBus(Func<string, SimulationException> report, string name, int seed)
        : base(report, name, seed)
    {
    }

    internal override BusKind Kind => BusKind.I2c;

    /// <summary>The multiplexer at an address from 70 to 77 hex. It is on the bus only if a bay is behind it.</summary>
    internal SimulatedMultiplexer Multiplexer(int address = FirstMultiplexer) => address - FirstMultiplexer is var index and >= 0 and < Multiplexers
        ? _multiplexers[index]
        : throw new ArgumentOutOfRangeException(nameof(address), address, "A multiplexer's address is 0x70 to 0x77.");

    /// <inheritdoc />
    public bool TryTransfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
    {
        var multiplexer = address >= FirstMultiplexer && Bays.Exists(bay => bay.Options.Mux?.Address == address) ? Multiplexer(address) : null;
        BeginTransfer(write.IsEmpty || multiplexer is not null ? NoRegister : write[0]);
        if (address is < 0 or > 0x7F)
            throw Violation($"{address:X2} is no 7-bit address");

        try
        {
            if (multiplexer is { IsUnplugged: false })
                multiplexer.Transfer(write, read);
            else if ((address == SimulatedCharger.Address ? ConnectedCharger()?.Transfer(write, read) : ChipAt(address)?.Transfer(address, write, read, OnWire)) != true)
                return false;
        }
        catch (SimulationException refused)
        {
            throw Violation(refused.Message);
        }

        return read.IsEmpty || Deliver(read);
    }

    internal override void AssignAddress(BayOptions bay)
    {
        if (Is(bay, "ina228"))
        {
            var taken = Bays.Count(other => Is(other.Options, "ina228"));
            bay.Address = taken < Addresses
                ? FirstAddress + taken
                : throw new InvalidOperationException($"Bus {Name} has no address left: it takes {Addresses} ina228 bays.");
            return;
        }

        var others = Bays.FindAll(other => !Is(other.Options, "ina228"));
        if (others.Count == Multiplexers * Channels)
            throw new InvalidOperationException($"Bus {Name} has no multiplexer channel left: it takes {others.Count} bays.");
        if (others is [var first])
            first.Options.Mux ??= Place(0);
        if (others.Count > 0)
            bay.Mux = Place(others.Count);
        if (Is(bay, "twl6030"))
            bay.Twl6030.ThermistorOhms = SimulatedTwl6030Adc.ThermistorOhms;
    }

    private static bool Is(BayOptions bay, string chip) => bay.Chip.Equals(chip, StringComparison.OrdinalIgnoreCase);

    private static MuxOptions Place(int index) => new() { Address = FirstMultiplexer + index / Channels, Channel = index % Channels };

    private bool IsConnected(SimulatedBay bay) => bay.Options.Mux is not { } mux || Multiplexer(mux.Address).Connects(mux.Channel);

    private SimulatedCharger? ConnectedCharger() => Bays.FindAll(bay => bay.Charger is { IsOnBus: true } && IsConnected(bay)) switch
    {
        [] => null,
        [var bay] => bay.Charger,
        var bays => throw new SimulationException($"the chargers of bays {bays[0].Name} and {bays[1].Name} both answer"),
    };

    private SimulatedI2cChip? ChipAt(int address)
    {
        (SimulatedBay Bay, SimulatedI2cChip Chip)? found = null;
        foreach (var bay in Bays)
        {
            if (!IsConnected(bay) || bay.Chip is not SimulatedI2cChip chip || !chip.Answers(address, bay.Options.Address))
                continue;
            if (found is { } other)
                throw new SimulationException($"the chips of bays {other.Bay.Name} and {bay.Name} both answer at address {address:X2}");
            found = (bay, chip);
        }

        return found?.Chip;
    }
}
