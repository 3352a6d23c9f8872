using GaugeActors.Storage;
using Microsoft.Data.Sqlite;

namespace GaugeActors;

/// <summary>Copies a SQLite journal, whether or not its station is running.</summary>
public static class JournalBackup
{
    /// <summary>Writes the journal as it is at one instant into a new data folder. To restore, run from that folder.</summary>
    /// <exception cref="IOException">There is no sound journal to copy, or the target has one already.</exception>
    public static void Write(string folder, string targetFolder)
    {
        var (source, target) = (Path.GetFullPath(Path.Combine(folder, JournalFolder.FileName)), Path.GetFullPath(Path.Combine(targetFolder, JournalFolder.FileName)));
        if (!File.Exists(source))
            throw new FileNotFoundException($"There is no journal in {folder}.", source);
        if (File.Exists(target) || File.Exists(target + "-wal"))
            throw new IOException($"{targetFolder} has a journal already; expected a new folder.");

        // It gets its name only when it is whole, so a copy that was cut short can't be taken for a backup.
        var partial = target + ".partial";
        Directory.CreateDirectory(targetFolder);
        File.Delete(partial);
        JournalFolder.Use(source, SqliteOpenMode.ReadOnly, connection =>
        {
            using var copy = new SqliteCommand("VACUUM INTO $path", connection);
            copy.Parameters.AddWithValue("$path", partial);
            copy.ExecuteNonQuery();
        });
        using (var written = File.OpenWrite(partial))
            written.Flush(flushToDisk: true);
        File.Move(partial, target);
    }
}
