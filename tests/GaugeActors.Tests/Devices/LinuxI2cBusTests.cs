using System.Device.I2c;
using GaugeActors.Devices;
using GaugeActors.Devices.I2c;

namespace GaugeActors.Tests.Devices;

/// <summary>Against a stand-in for System.Device.Gpio, whose messages are worded as that library's are.</summary>
public sealed class LinuxI2cBusTests
{
    [Fact]
    public void Each_transfer_is_one_call_and_an_address_is_opened_once()
    {
        var adapter = new Adapter();
        var reply = new byte[2];
        using (var bus = new LinuxI2cBus(1, _ => adapter))
        {
            Assert.True(bus.TryTransfer(0x0B, [0x09], reply));
            Assert.True(bus.TryTransfer(0x70, [0x04], []));
            Assert.True(bus.TryTransfer(0x70, [], new byte[1]));
            Assert.True(bus.TryTransfer(0x0B, [], []));
        }

        Assert.Equal([0x5A, 0x5A], reply);
        Assert.Equal(["open 0B", "0B: write 09, read 2", "open 70", "70: write 04", "70: read 1", "0B: read 1", "close"], adapter.Calls);
    }

    [Theory]
    [InlineData("Error 121 performing I2C data transfer.", null)]
    [InlineData("Error 121 (Remote I/O error) performing I2C data transfer.", null)]
    [InlineData("Error 6 (No such device or address) performing I2C data transfer.", null)]
    [InlineData("Error 5 (Input/output error) performing I2C data transfer.", null)]
    [InlineData("Error 110 (Connection timed out) performing I2C data transfer.", typeof(GlitchException))]
    [InlineData("Error 19 (No such device) performing I2C data transfer.", typeof(IOException))]
    [InlineData("Something else, 121.", typeof(IOException))]
    public void No_acknowledge_is_told_from_a_held_line_and_a_broken_port(string message, Type? thrown)
    {
        using var bus = new LinuxI2cBus(3, _ => new Adapter { Error = message });
        if (thrown is null)
            Assert.False(bus.TryTransfer(0x0B, [0x09], new byte[2]));
        else
            Assert.Contains("/dev/i2c-3", Assert.Throws(thrown, () => bus.TryTransfer(0x0B, [0x09], new byte[2])).Message);
    }

    [Theory]
    [InlineData("Error 2 (No such file or directory).", "There is no I2C bus /dev/i2c-7")]
    [InlineData("Error 13.", "No permission to open /dev/i2c-7")]
    [InlineData("Error 24 (Too many open files).", "Can't open /dev/i2c-7. Error 24")]
    public void A_bus_that_does_not_open_says_why(string error, string expected) => Assert.StartsWith(
        expected,
        Assert.Throws<IOException>(() => new LinuxI2cBus(7, _ => throw new IOException($"{error} Can not open I2C device file '/dev/i2c-7'."))).Message);

    private sealed class Adapter : I2cBus
    {
        public List<string> Calls { get; } = [];

        public string? Error { get; init; }

        public override I2cDevice CreateDevice(int deviceAddress)
        {
            Calls.Add($"open {deviceAddress:X2}");
            return new Device(this, deviceAddress);
        }

        public override void RemoveDevice(int deviceAddress) => Calls.Add($"remove {deviceAddress:X2}");

        protected override void Dispose(bool disposing)
        {
            Calls.Add("close");
            base.Dispose(disposing);
        }
    }

    private sealed class Device(Adapter adapter, int address) : I2cDevice
    {
        public override I2cConnectionSettings ConnectionSettings => new(1, address);

        public override void Read(Span<byte> buffer) => Note($"read {buffer.Length}", buffer);

        public override void Write(ReadOnlySpan<byte> buffer) => Note($"write {Convert.ToHexString(buffer)}", []);

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer) =>
            Note($"write {Convert.ToHexString(writeBuffer)}, read {readBuffer.Length}", readBuffer);

        private void Note(string call, Span<byte> reply)
        {
            adapter.Calls.Add(adapter.Error is null ? $"{address:X2}: {call}" : throw new IOException(adapter.Error));
            reply.Fill(0x5A);
        }
    }
}
