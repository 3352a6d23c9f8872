using System.ComponentModel.DataAnnotations;

namespace GaugeActors;

/// <summary>Where history is kept.</summary>
public sealed class JournalOptions
{
    /// <summary>The folder of the SQLite file. The default is <c>gaugeactors-data</c>.</summary>
    public string Folder { get; set; } = "";

    /// <summary>Events between a pack's snapshots. The default is 200.</summary>
    [Range(1, 100_000)]
    public int SnapshotEvery { get; set; }

    /// <summary>
    /// Set this to keep every event for that long, and then drop it. Unless it is set, every event is kept for a week and then thinned.
    /// Totals, learned values and a summary of each cycle are always kept. It reads as 30 days until it is set.
    /// </summary>
    [Range(typeof(TimeSpan), "01:00:00", "36500.00:00:00")]
    public TimeSpan Retention
    {
        get => GivenRetention ?? TimeSpan.FromDays(30);
        set => GivenRetention = value;
    }

    /// <summary>The path of a journal plugin of your own, to use instead of the SQLite file.</summary>
    public string Plugin { get; set; } = "";

    /// <summary>The path of the snapshot plugin that goes with <see cref="Plugin"/>.</summary>
    public string SnapshotPlugin { get; set; } = "";

    internal TimeSpan? GivenRetention { get; private set; }

    /// <summary>SQL to run on each connection, by which a test fills the disk.</summary>
    internal Func<string>? AfterOpening { get; set; }
}
