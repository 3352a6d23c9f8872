using System.Text;

namespace GaugeActors.Devices.PowerSupply;

/// <summary>Reads the files under <c>/sys/class/power_supply</c>, or a folder like it.</summary>
internal sealed class PowerSupplyFolder(string folder) : IPowerSupplies
{
    public const string Usual = "/sys/class/power_supply";

    // The kernel gives at most one page, which is 64 kB on some processors.
    private const int MostBytes = 65_536;

    private readonly byte[] _buffer = new byte[MostBytes + 1];

    public static bool IsPlainName(string name) => name is not ("" or "." or "..") && name.AsSpan().IndexOfAny('/', '\\', '\0') < 0;

    public string? ReadFile(string device, string name)
    {
        var path = Path.Join(folder, device, name);
        if (!File.Exists(path))
            return null;

        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            var count = file.ReadAtLeast(_buffer, _buffer.Length, throwOnEndOfStream: false);
            return count <= MostBytes ? Encoding.UTF8.GetString(_buffer, 0, count) : throw new GlitchException($"{path} is longer than {MostBytes} bytes.");
        }
        catch (UnauthorizedAccessException)
        {
            throw new ChipRefusedException($"No permission to read {path}.");
        }
        catch (IOException)
        {
            // A driver fails the read of a value that it does not have just now.
            return null;
        }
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
