using System.Buffers;
using System.Text;
using static GaugeActors.Simulation.Fields;

namespace GaugeActors.Simulation;

/// <summary>A board that frames its messages as hex text between a tilde and a carriage return.</summary>
internal abstract class SimulatedAsciiBms : SimulatedBms
{
    private const byte Battery = 0x46, Success = 0x00, WrongVersion = 0x01, WrongData = 0x06;
    private const int HeaderBytes = 6, ShortestFrame = 18;

    private static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789ABCDEF"u8);

    private readonly byte _version;

    private protected SimulatedAsciiBms(string name, SimulatedCell cell, double senseMilliohms, double currentStepA, byte version)
        : base(name, cell, senseMilliohms, currentStepA, thermistors: 4) => _version = version;

    private protected sealed override int? CommandOf(ReadOnlySpan<byte> request, int address, TimeSpan quiet)
    {
        if (request is not [(byte)'~', .. var text, (byte)'\r'] || request.Length < ShortestFrame || text.Length % 2 != 0 || text.ContainsAnyExcept(HexDigits))
            return null;

        var bytes = Decode(text).AsSpan();
        return bytes[1] == address && bytes[2] == Battery && bytes[4..HeaderBytes].SequenceEqual(Length(bytes.Length - HeaderBytes - 2))
            && bytes[^2..].SequenceEqual(Checksum(text[..^4])) ? bytes[3] : null;
    }

    private protected sealed override byte[] Answer(int command, ReadOnlySpan<byte> request, int address, SimulatedReadings now)
    {
        var bytes = Decode(request[1..^1]);
        if (bytes[0] != _version)
            return Frame(address, WrongVersion, []);

        var (data, given) = (Data(command, (byte)address, now), bytes[HeaderBytes..^2]);
        return (given is [var only] && only == address) || (given is [] && !NeedsAddress(command)) ? Frame(address, Success, data) : Frame(address, WrongData, []);
    }

    /// <summary>The data of its answer to a command.</summary>
    private protected abstract byte[] Data(int command, byte address, SimulatedReadings now);

    /// <summary>Whether a command's data must be the address again.</summary>
    private protected virtual bool NeedsAddress(int command) => true;

    private protected static byte[] Counted(IReadOnlyList<double> values, Func<double, byte[]> field) => [Byte(values.Count), .. values.SelectMany(field)];

    private static byte[] Decode(ReadOnlySpan<byte> text) => Convert.FromHexString(Encoding.ASCII.GetString(text));

    private static byte[] Encode(byte[] bytes) => Encoding.ASCII.GetBytes(Convert.ToHexString(bytes));

    private static byte[] Checksum(ReadOnlySpan<byte> text) => Word(-Sum(text) & 0xFFFF);

    private static byte[] Length(int dataBytes)
    {
        var characters = 2 * dataBytes;
        return Word((-(characters % 16 + characters / 16 % 16 + characters / 256) & 0xF) << 12 | characters);
    }

    private byte[] Frame(int address, byte status, byte[] data)
    {
        var text = Encode([_version, (byte)address, Battery, status, .. Length(data.Length), .. data]);
        return [(byte)'~', .. text, .. Encode(Checksum(text)), (byte)'\r'];
    }
}
