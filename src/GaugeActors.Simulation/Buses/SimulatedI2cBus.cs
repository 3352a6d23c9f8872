using GaugeActors.Devices.I2c;

namespace GaugeActors.Simulation;

/// <summary>An I2C bus, whose bays take the addresses from 40 to 4F hex in turn.</summary>
public sealed class SimulatedI2cBus : SimulatedBus, II2cBus
{
    private const int FirstAddress = 0x40, Addresses = 16;

    internal SimulatedI2cBus(SimulatedRig rig, string name, int seed)
        : base(rig, name, seed)
    {
    }

    internal override BusKind Kind => BusKind.I2c;

    /// <inheritdoc />
    public bool TryTransfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
    {
        BeginTransfer(write.IsEmpty ? -1 : write[0]);
        if (address is < 0 or > 0x7F)
            throw Violation($"{address:X2} is no 7-bit address");
        if (ChipAt(address) is not { } chip)
            return false;

        try
        {
            if (!chip.Transfer(address, write, read, OnWire))
                return false;
        }
        catch (SimulationException refused)
        {
            throw Violation(refused.Message);
        }

        return read.IsEmpty || Deliver(read);
    }

    internal override void Seat(BayOptions bay)
    {
        if (bay.Chip.Equals("ina228", StringComparison.OrdinalIgnoreCase))
            bay.Address = Bays.Count < Addresses ? FirstAddress + Bays.Count : throw new InvalidOperationException($"Bus {Name} has no address left: it takes {Addresses} bays.");
    }

    private SimulatedI2cChip? ChipAt(int address) =>
        Bays.Find(bay => bay.Chip is SimulatedI2cChip chip && chip.Answers(address, bay.Options.Address))?.Chip as SimulatedI2cChip;
}
