namespace GaugeActors.Devices;

/// <summary>
/// Confirms a changing value on a line with no checksum. If three reads lie within the
/// drift, their median is off by at most that.
/// </summary>
/// <param name="drift">How far the value may move while it is read three times.</param>
internal struct MedianOfThree(long drift)
{
    private long _older, _old;
    private int _count;

    /// <summary>Takes a read, and returns the median of the last three if they are close enough.</summary>
    public long? Add(long value)
    {
        var (least, most) = (Math.Min(value, Math.Min(_old, _older)), Math.Max(value, Math.Max(_old, _older)));
        var median = value + _old + _older - least - most;
        (_older, _old) = (_old, value);
        return ++_count >= 3 && most - least <= drift ? median : null;
    }
}
