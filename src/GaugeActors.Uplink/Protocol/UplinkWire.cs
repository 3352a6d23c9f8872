using System.IO.Compression;
using ProtoBuf.Meta;

namespace GaugeActors.Uplink.Protocol;

/// <summary>The uplink's routes, limits and encoding. Every body is Protobuf in Brotli, and a credential is a bearer token.</summary>
internal static class UplinkWire
{
    /// <summary>POST an <see cref="Upload"/> with <c>station</c> in the query, for an <see cref="UploadAnswer"/>.</summary>
    public const string UploadRoute = "/uplink/v1/upload";

    /// <summary>GET with <c>station</c>, <c>after</c> and <c>seconds</c>: 200 as soon as a hold has changed after that, or else 204. It shows that the station is online.</summary>
    public const string WaitRoute = "/uplink/v1/wait";

    /// <summary>POST an <see cref="Enrolment"/>, for 204.</summary>
    public const string EnrolRoute = "/uplink/v1/enrol";

    public const string MediaType = "application/vnd.gaugeactors.uplink";

    public const int MostBodyBytes = 1 << 20, MostDecodedBytes = 4 << 20, MostLearningBytes = 256 << 10;

    /// <summary>In one upload or answer.</summary>
    public const int MostStays = 500, MostHolds = 500, MostArrivals = 64, MostTexts = 64, LongestText = 400;

    public const int LongestWaitSeconds = 600;

    /// <summary>The last time that a message may state, in Unix milliseconds: the start of the year 9000.</summary>
    public const long LatestMs = 221_845_392_000_000;

    private static readonly RuntimeTypeModel Model = RuntimeTypeModel.Create();

    public static byte[] Encode<T>(T message)
    {
        using var bytes = new MemoryStream();
        using (var compressing = new BrotliStream(bytes, new BrotliCompressionOptions { Quality = 4 }, leaveOpen: true))
            compressing.Write(ToBytes(message));
        return bytes.ToArray();
    }

    /// <exception cref="InvalidDataException">It is not such a message, or is too large.</exception>
    public static T Decode<T>(byte[] body)
    {
        try
        {
            using var expanding = new BrotliStream(new MemoryStream(body), CompressionMode.Decompress);
            using var bytes = new MemoryStream();
            Span<byte> chunk = stackalloc byte[4096];
            for (var count = expanding.Read(chunk); count > 0; count = expanding.Read(chunk))
            {
                if (bytes.Length + count > MostDecodedBytes)
                    throw new InvalidDataException($"It expands to more than {MostDecodedBytes} bytes.");
                bytes.Write(chunk[..count]);
            }

            return FromBytes<T>(bytes.GetBuffer().AsMemory(0, (int)bytes.Length));
        }
        catch (Exception error) when (error is ProtoBuf.ProtoException or IOException or InvalidOperationException or OverflowException or ArgumentException)
        {
            throw new InvalidDataException("It is not a message of the uplink's protocol.", error);
        }
    }

    /// <summary>Protobuf alone, as the hub stores a message.</summary>
    public static byte[] ToBytes<T>(T message)
    {
        using var bytes = new MemoryStream();
        Model.Serialize(bytes, message);
        return bytes.ToArray();
    }

    public static T FromBytes<T>(ReadOnlyMemory<byte> bytes) => Model.Deserialize<T>(bytes);
}
