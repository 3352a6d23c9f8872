using GaugeActors.Events;

namespace GaugeActors.Storage;

/// <summary>What a persistent actor needs to know of its station's journal.</summary>
internal sealed class StationJournal(JournalOptions options)
{
    public const string PackPrefix = "pack-", HistoryPrefix = "history-";

    /// <summary>Raised on a pack's actor once one of its events is stored. A handler must not block.</summary>
    public event Action<string, IPackEvent>? PackEventStored;

    public JournalHealth Health { get; } = new();

    /// <summary>The journal is our own SQLite file, not a plugin of the host's or the fleet's.</summary>
    public bool IsOwnFile { get; } = options.Plugin.Length == 0;

    public string Plugin => IsOwnFile ? SqliteJournal.Plugin : options.Plugin;

    public string SnapshotPlugin => IsOwnFile ? SqliteJournal.SnapshotPlugin : options.SnapshotPlugin;

    public int SnapshotEvery => options.SnapshotEvery;

    /// <summary>How long every event is kept.</summary>
    public TimeSpan KeepAllFor => options.GivenRetention ?? TimeSpan.FromDays(7);

    /// <summary>Older events are thinned. If the user has set a retention, they are dropped instead.</summary>
    public bool Thins => options.GivenRetention is null;

    /// <summary>The persistence id of a pack's events and snapshots.</summary>
    public static string PackId(string packId) => PackPrefix + packId;

    /// <summary>The persistence id of its thinned history, in the snapshot store.</summary>
    public static string HistoryId(string packId) => HistoryPrefix + packId;

    public void Announce(string packId, IPackEvent stored) => PackEventStored?.Invoke(packId, stored);
}
