namespace GaugeActors.Devices.Serial;

/// <summary>What the bytes at some place in an answer are.</summary>
/// <param name="Length">The length of the sound frame that begins there; 0 if none does, and −1 if more bytes are needed to tell.</param>
/// <param name="IsOurs">That frame answers our request, and is not another pack's or a late one.</param>
internal readonly record struct FrameMatch(int Length, bool IsOurs)
{
    public static FrameMatch None => default;

    public static FrameMatch NeedsMore => new(-1, IsOurs: false);
}

/// <summary>Checks a protocol's start, length and sum at the first of these bytes. It is given at least one.</summary>
internal delegate FrameMatch FrameMatcher(ReadOnlySpan<byte> bytes);

/// <summary>Finds the answers to one request among its echo, stray bytes and other frames, in however many pieces they come.</summary>
internal sealed class FrameReader
{
    /// <summary>No more than this is read for one request, nor for longer than <see cref="LongestAnswer"/>.</summary>
    public const int MostBytes = 4096;

    private static readonly TimeSpan LongestAnswer = TimeSpan.FromSeconds(5);

    private readonly ISerialLine _line;
    private readonly byte[] _request, _buffer = new byte[MostBytes];
    private readonly long _sentAt = TimeProvider.System.GetTimestamp();
    private int _start, _end;
    private bool _isSilent, _heardNoise;

    private FrameReader(ISerialLine line, byte[] request) => (_line, _request) = (line, request);

    /// <inheritdoc cref="ISerialLine.Send"/>
    public static FrameReader Ask(ISerialLine line, byte[] request, TimeSpan pause = default)
    {
        line.Send(request, pause);
        return new FrameReader(line, request);
    }

    /// <summary>The next frame that answers the request; null if none comes.</summary>
    /// <exception cref="GlitchException">Bytes came that make no sound frame, or they do not end.</exception>
    public byte[]? Next(FrameMatcher match)
    {
        while (_start < _end || Receive())
        {
            var bytes = _buffer.AsSpan(_start.._end);
            var found = bytes.StartsWith(_request) ? new FrameMatch(_request.Length, IsOurs: false)
                : !_isSilent && _request.AsSpan().StartsWith(bytes) && !match(bytes).IsOurs ? FrameMatch.NeedsMore
                : match(bytes);
            if (found == FrameMatch.NeedsMore && !_isSilent)
            {
                Receive();
                continue;
            }

            // A line that nothing drives reads as all zeros or all ones.
            _heardNoise |= found.Length <= 0 && bytes[0] is not (0x00 or 0xFF);
            _start += Math.Max(found.Length, 1);
            if (found.IsOurs)
                return bytes[..found.Length].ToArray();
        }

        return _heardNoise ? throw new GlitchException($"{_end} bytes came, with no sound answer among them. Check the speed and the wiring.") : null;
    }

    private bool Receive()
    {
        if (_isSilent)
            return false;
        if (_end == MostBytes || TimeProvider.System.GetElapsedTime(_sentAt) > LongestAnswer + _line.ReplyTimeout)
            throw new GlitchException($"The answer does not end: it was dropped after {_end} bytes.");

        var count = _line.Receive(_buffer.AsSpan(_end), _line.ReplyTimeout);
        (_end, _isSilent) = (_end + count, count == 0);
        return count > 0;
    }
}
