namespace GaugeActors.Devices;

/// <summary>What to do with the offset that a bq2018 or bq2019 measured in its calibration.</summary>
public enum StoredOffset
{
    /// <summary>Take it off the counts.</summary>
    Applied,

    /// <summary>Take it off with the other sign. The sign is unconfirmed.</summary>
    Reversed,

    /// <summary>Leave the counts as they are.</summary>
    Ignored,
}

/// <summary>A bay's settings for the bq2018 family of monitors.</summary>
public sealed class MonitorSettings
{
    /// <summary>The id of the bq2023 that this bay reads, as 16 hex digits. The default is the only chip on its line or channel.</summary>
    public string? Rom { get; set; }

    /// <summary>What to do with a bq2018's or bq2019's calibrated offset. The default is to apply it.</summary>
    public StoredOffset StoredOffset { get; set; }
}
