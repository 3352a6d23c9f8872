using System.Text;

namespace GaugeActors.Configuration;

/// <summary>Finds how a user's text file was saved.</summary>
internal static class TextEncoding
{
    /// <summary>Follows a byte-order mark, or else <see cref="Detect"/>.</summary>
    /// <exception cref="IOException">It can't be read, or is too large.</exception>
    public static string Read(string path, int mostBytes)
    {
        // A pipe has no length to ask for.
        using var file = File.OpenRead(path);
        var (bytes, block) = (new MemoryStream(), new byte[1 << 16]);
        while (file.Read(block) is var read and > 0)
        {
            bytes.Write(block, 0, read);
            if (bytes.Length > mostBytes)
                throw new IOException($"expected at most {mostBytes >> 20} MB.");
        }

        bytes.Position = 0;
        using var text = new StreamReader(bytes, Detect(bytes.ToArray()), detectEncodingFromByteOrderMarks: true);
        return text.ReadToEnd();
    }

    /// <summary>Knows UTF-16 without a mark. Otherwise it is UTF-8 if it can be, or else Latin-1, in which any legacy code page keeps its ASCII.</summary>
    public static Encoding Detect(ReadOnlySpan<byte> start)
    {
        // In UTF-16, every other byte of plain text is zero.
        var zeros = (Even: 0, Odd: 0);
        for (var at = 0; at + 1 < start.Length; at += 2)
            zeros = (zeros.Even + (start[at] == 0 && start[at + 1] != 0 ? 1 : 0), zeros.Odd + (start[at + 1] == 0 && start[at] != 0 ? 1 : 0));
        if (Math.Max(zeros.Even, zeros.Odd) > start.Length / 4)
            return zeros.Even > zeros.Odd ? Encoding.BigEndianUnicode : Encoding.Unicode;

        var wholeLetters = start[..(start.LastIndexOfAnyInRange((byte)0, (byte)0x7F) + 1)];
        return System.Text.Unicode.Utf8.IsValid(wholeLetters) ? Encoding.UTF8 : Encoding.Latin1;
    }
}
