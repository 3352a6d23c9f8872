using System.Buffers.Binary;
using GaugeActors.Devices;
using GaugeActors.Devices.I2c;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

public class OwnDriverTests
{
    private static readonly CounterScale Scale = new() { AhPerCount = 0.001, Bits = 16, MaxCurrentA = 5 };

    private readonly VirtualClock _clock = new();

    public static TheoryData<CounterScale?, Reading, string> Mistakes => new()
    {
        { Scale with { Bits = 64 }, new() { Counters = new() }, "expected 2 to 62 bits" },
        { Scale with { AhPerCount = 0 }, new() { Counters = new() }, "a positive count" },
        { null, new() { CurrentA = -1 }, "neither Counters nor a Report" },
        { null, new() { Counters = new() }, "both a Scale" },
        { Scale, new() { Report = new() }, "both a Scale" },
        { Scale, new() { Counters = new(), VoltageV = double.NaN }, "VoltageV = NaN" },
        { null, new() { Report = new() { SocPercent = double.NaN } }, "SocPercent = NaN" },
    };

    [Fact]
    public async Task The_manuals_example_is_gauged_on_our_I2C_bus()
    {
        await using var station = await StartAsync(context => new AcmeDriver(context));
        station.Run(Minutes(30));
        var pack = Assert.Single(station.Packs);
        Assert.Equal((0.6, 3.8), (Math.Round(pack.DischargedAh, 6), pack.VoltageV));
    }

    [Fact]
    public void The_manual_shows_that_example_as_it_is()
    {
        var source = File.ReadAllText(Repository.File("tests/GaugeActors.Tests/Devices/AcmeDriver.cs"));
        Assert.Contains(source[source.IndexOf("sealed class", StringComparison.Ordinal)..], File.ReadAllText(Repository.File("docs/contributing/adding-a-chip.md")));
    }

    [Theory]
    [MemberData(nameof(Mistakes))]
    public async Task A_drivers_mistake_faults_its_bay_with_the_reason_and_shows_no_figure(CounterScale? scale, Reading reading, string reason)
    {
        await using var station = await StartAsync(_ => new FixedDriver(scale, reading));
        station.Run(TimeSpan.Zero);
        Assert.StartsWith("The driver \"acme\"", station.Bays[0].Fault);
        Assert.Contains(reason, station.Bays[0].Fault);
        Assert.All(station.Packs, pack => Assert.Null(pack.MeasuredAt));
    }

    private Task<VirtualStation> StartAsync(Func<DriverContext, IChipDriver> driver) => VirtualStation.StartAsync(new SimulatedRig(_clock), options =>
    {
        options.Chips["acme"] = driver;
        options.Cells["mine"] = SimulatedRig.DefaultCell;
        options.Buses["left"] = new() { Kind = BusKind.I2c, Open = () => new AcmeBus(_clock) };
        options.Bays["B1"] = new() { Bus = "left", Chip = "acme", Cell = "mine" };
    });

    private sealed class FixedDriver(CounterScale? scale, Reading reading) : IChipDriver
    {
        public Task<string?> IdentifyAsync() => Task.FromResult<string?>("fixed");

        public Task<ChipDescription> SetUpAsync() => Task.FromResult(new ChipDescription { Scale = scale });

        public Task<Reading> ReadAsync() => Task.FromResult(reading);
    }

    /// <summary>The made-up chip, on a pack that gives 1.2 A at 3.8 V.</summary>
    private sealed class AcmeBus(VirtualClock clock) : II2cBus
    {
        public bool TryTransfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
        {
            if (!read.IsEmpty)
            {
                BinaryPrimitives.WriteInt32LittleEndian(read, -(int)(clock.Elapsed.TotalSeconds / 3));
                BinaryPrimitives.WriteUInt16LittleEndian(read[4..], 3800);
            }

            return address == 0x64;
        }

        public void Connect(Route route)
        {
        }

        public void Release()
        {
        }

        public void Dispose()
        {
        }
    }
}
