using System.Device.I2c;
using System.Globalization;
using System.Text.RegularExpressions;

namespace GaugeActors.Devices.I2c;

/// <summary>One of Linux's <c>/dev/i2c-N</c> adapters.</summary>
/// <param name="number">The N.</param>
/// <param name="open">Stands in for <see cref="I2cBus.Create"/>.</param>
internal sealed partial class LinuxI2cBus(int number, Func<int, I2cBus>? open = null) : II2cBus
{
    private readonly I2cBus _bus = Open(number, open ?? I2cBus.Create);

    // The library refuses to open an address twice, and bays behind a multiplexer share theirs.
    private readonly Dictionary<int, I2cDevice> _devices = [];

    private enum Errno
    {
        Unknown = 0,
        NotPermitted = 1,
        NoSuchFile = 2,
        InputOutput = 5,
        NoSuchAddress = 6,
        LostArbitration = 11,
        AccessDenied = 13,
        TimedOut = 110,
        RemoteInputOutput = 121,
    }

    public bool TryTransfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
    {
        if (!_devices.TryGetValue(address, out var device))
            _devices[address] = device = _bus.CreateDevice(address);

        try
        {
            // The library can't send an address alone, so a transfer of nothing reads one byte.
            if (write.IsEmpty)
                device.Read(read.IsEmpty ? stackalloc byte[1] : read);
            else if (read.IsEmpty)
                device.Write(write);
            else
                device.WriteRead(write, read);
            return true;
        }
        catch (IOException error)
        {
            return ErrnoOf(error) switch
            {
                // Adapters differ in which of these they give for a missing acknowledge.
                Errno.RemoteInputOutput or Errno.NoSuchAddress or Errno.InputOutput => false,
                Errno.TimedOut or Errno.LostArbitration => throw new GlitchException(
                    $"Address {address:X2} on {PathOf(number)}: a line is held low, or another master is talking. {error.Message}"),
                _ => throw new IOException($"{PathOf(number)} failed at address {address:X2}. {error.Message}", error),
            };
        }
    }

    public void Connect(Route route)
    {
    }

    public void Release()
    {
    }

    public void Dispose() => _bus.Dispose();

    private static I2cBus Open(int number, Func<int, I2cBus> open)
    {
        try
        {
            return open(number);
        }
        catch (IOException error)
        {
            throw new IOException(
                ErrnoOf(error) switch
                {
                    Errno.NoSuchFile => $"There is no I2C bus {PathOf(number)}. Check the number, that I2C is enabled, and that i2c-dev is loaded.",
                    Errno.AccessDenied or Errno.NotPermitted => $"No permission to open {PathOf(number)}. Add this user to its group, usually i2c.",
                    _ => $"Can't open {PathOf(number)}. {error.Message}",
                },
                error);
        }
        catch (PlatformNotSupportedException error)
        {
            throw new IOException($"Can't open I2C bus {number}: that needs Linux. Elsewhere, supply an II2cBus through BusOptions.Open.", error);
        }
    }

    private static string PathOf(int number) => $"/dev/i2c-{number}";

    // System.Device.Gpio gives errno only in its message.
    private static Errno ErrnoOf(IOException error) => ErrorNumber().Match(error.Message) is { Success: true } match
        ? (Errno)int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
        : Errno.Unknown;

    [GeneratedRegex(@"^Error ([0-9]{1,4})\b")]
    private static partial Regex ErrorNumber();
}
