using System.Text;

namespace GaugeActors.Cli;

/// <summary>The one place where a user's text file is opened and decoded.</summary>
internal static class TextFile
{
    /// <summary>Follows a byte-order mark, and knows UTF-16 without one. Otherwise it is UTF-8 if it can be, or else Latin-1.</summary>
    public static StreamReader Open(string path)
    {
        try
        {
            var stream = File.OpenRead(path);
            if (!stream.CanSeek)
            {
                stream.Dispose();
                throw new BadInputException($"{path}: expected a file that can be read twice, found a pipe.");
            }

            var start = new byte[16_384];
            var encoding = Detect(start.AsSpan(0, stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)));
            stream.Position = 0;
            return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "it is a folder" : !File.Exists(path) ? "there is no such file" : error.Message;
            throw new BadInputException($"{path} can't be read: {cause.TrimEnd('.')}.");
        }
    }

    private static Encoding Detect(ReadOnlySpan<byte> start)
    {
        // In UTF-16, every other byte of plain text is zero.
        if (start.Count((byte)0) > start.Length / 4)
            return start.IndexOf((byte)0) % 2 == 0 ? Encoding.BigEndianUnicode : Encoding.Unicode;

        var wholeLines = start[..(start.LastIndexOfAny((byte)'\n', (byte)'\r') + 1)];
        return System.Text.Unicode.Utf8.IsValid(wholeLines) ? Encoding.UTF8 : Encoding.Latin1;
    }
}
