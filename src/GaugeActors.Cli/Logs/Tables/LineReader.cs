using System.IO.Compression;

namespace GaugeActors.Cli.Logs.Tables;

/// <summary>Enforces the size limits while text is read. Every line end becomes a line feed, and NUL and Ctrl-Z are dropped.</summary>
internal sealed class LineReader(StreamReader text, Table table, Action<double>? progress) : TextReader
{
    private readonly char[] _one = new char[1];
    private readonly Stream _file = FileOf(text);
    private readonly double _fileBytes = Math.Max(1, FileOf(text).Length);
    private long _line = 1, _total;
    private int _length;
    private bool _afterReturn;

    public override int Read() => Read(_one, 0, 1) == 0 ? -1 : _one[0];

    public override int Read(char[] buffer, int index, int count)
    {
        var kept = 0;
        while (kept == 0 && Fill(buffer.AsSpan(index, count)) is var read and > 0)
        {
            foreach (var letter in buffer.AsSpan(index, read))
            {
                var isSecondHalf = letter == '\n' && _afterReturn;
                (_afterReturn, _length) = (letter == '\r', letter is '\r' or '\n' ? 0 : _length + 1);
                if (_length > Table.LongestLine)
                    throw new BadInputException($"{table.Place(_line)}: expected a line of at most {Table.LongestLine} characters. Is this a text file?");
                if (isSecondHalf || letter is '\0' or '\u001A' or '\uFEFF')
                    continue;
                buffer[index + kept++] = _afterReturn ? '\n' : letter;
                _line += _length == 0 ? 1 : 0;
            }
        }

        return kept;
    }

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }

    private static Stream FileOf(StreamReader text) => (text.BaseStream as GZipStream)?.BaseStream ?? text.BaseStream;

    private int Fill(Span<char> buffer)
    {
        try
        {
            var read = text.Read(buffer);
            progress?.Invoke(_file.Position / _fileBytes);
            return Table.UnpacksTooFar(_file.Position, _total += read)
                ? throw new BadInputException($"{table.Place(_line)}: expected at most {Table.MostUnpackedBytes >> 30} GB of text, and at most {Table.MostPacking} times its packed size.")
                : read;
        }
        catch (InvalidDataException)
        {
            throw new BadInputException($"{table.Place(_line)}: the gzip file is damaged or cut short.");
        }
    }
}
