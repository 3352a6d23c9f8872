using System.Diagnostics;

namespace GaugeActors.Devices.Serial;

/// <summary>The pause before a request. It counts from the last byte on the line, also if that was never read, as with the unneeded frames of a long answer.</summary>
internal static class QuietLine
{
    // A line that never falls quiet is sent the request all the same.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    /// <summary>Drops what comes until the line has been quiet for the pause.</summary>
    /// <param name="line">The line.</param>
    /// <param name="pause">How long it must be quiet.</param>
    /// <param name="lastByteAt">The <see cref="Stopwatch"/>'s time of the last byte that was sent or read.</param>
    public static void Await(ISerialLine line, TimeSpan pause, long lastByteAt)
    {
        Span<byte> unread = stackalloc byte[256];
        for (var began = Stopwatch.GetTimestamp(); pause > TimeSpan.Zero && Stopwatch.GetElapsedTime(began) < pause + LongestWait;)
        {
            var leftMs = Math.Ceiling((pause - Stopwatch.GetElapsedTime(lastByteAt)).TotalMilliseconds);
            if (line.Receive(unread, TimeSpan.FromMilliseconds(Math.Max(leftMs, 0))) == 0)
                return;
            lastByteAt = Stopwatch.GetTimestamp();
        }
    }
}
