using System.Buffers.Binary;
using GaugeActors.Devices;
using GaugeActors.Devices.I2c;

namespace GaugeActors.Tests.Devices;

/// <summary>The example in docs/contributing/adding-a-chip.md: a made-up chip with net mAh in four bytes, and then mV in two.</summary>
internal sealed class AcmeDriver(DriverContext context) : IChipDriver
{
    private int Address => context.Address ?? 0x64;

    public Task<string?> IdentifyAsync() =>
        context.Link.RunAsync((II2cBus bus) => bus.TryTransfer(Address, [0], []) ? "" : null);

    public Task<ChipDescription> SetUpAsync() =>
        Task.FromResult(new ChipDescription { Scale = new() { AhPerCount = 0.001, Bits = 32, MaxCurrentA = 5 } });

    public Task<Reading> ReadAsync() => context.Link.RunAsync((II2cBus bus) =>
    {
        var (bytes, again) = (new byte[6], new byte[6]);
        if (!bus.TryTransfer(Address, [0], bytes) || !bus.TryTransfer(Address, [0], again))
            throw new PackGoneException("No acknowledge.");
        if (!bytes.SequenceEqual(again))
            throw new GlitchException("Two reads differ.");
        return new Reading
        {
            Counters = new() { Net = BinaryPrimitives.ReadInt32LittleEndian(bytes) },
            VoltageV = BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(4)) / 1000.0,
        };
    });
}
