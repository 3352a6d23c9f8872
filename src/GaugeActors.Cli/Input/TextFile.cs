using System.IO.Compression;
using System.Text;

namespace GaugeActors.Cli;

/// <summary>Opens and decodes a file named on the command line.</summary>
internal static class TextFile
{
    // A FlashStream is read whole.
    private const int LargestWhole = 64 << 20;

    public static void AllowCodePages() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static FileStream OpenBytes(string path)
    {
        try
        {
            var stream = File.OpenRead(path);
            if (stream.CanSeek)
                return stream;
            stream.Dispose();
            throw new BadInputException($"{path}: expected a file that can be read twice, found a pipe.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "it is a folder" : !File.Exists(path) ? "there is no such file" : error.Message;
            throw new BadInputException($"{path} can't be read: {cause.TrimEnd('.')}.");
        }
    }

    /// <summary>Unpacks gzip, and decodes as <see cref="Configuration.TextEncoding"/> finds, unless it is told how.</summary>
    public static StreamReader Open(string path, Encoding? encoding = null)
    {
        encoding ??= Configuration.TextEncoding.Detect(Start(path, 16_384, out _));
        return new StreamReader(Unpack(path), encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16);
    }

    /// <summary>A file's first bytes, unpacked if it is gzip.</summary>
    public static byte[] Start(string path, int mostBytes, out bool isGzip)
    {
        var start = new byte[mostBytes];
        try
        {
            using var first = Unpack(path);
            isGzip = first is GZipStream;
            return start[..first.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        }
        catch (InvalidDataException)
        {
            throw new BadInputException($"{path}: the gzip file is damaged or cut short.");
        }
    }

    public static string ReadAll(string path)
    {
        using var file = OpenBytes(path);
        return file.Length <= LargestWhole ? Configuration.TextEncoding.Read(path, LargestWhole) : throw new BadInputException($"{path}: expected at most {LargestWhole >> 20} MB.");
    }

    private static Stream Unpack(string path)
    {
        var file = OpenBytes(path);
        var isGzip = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        file.Position = 0;
        return isGzip ? new GZipStream(file, CompressionMode.Decompress) : file;
    }
}
