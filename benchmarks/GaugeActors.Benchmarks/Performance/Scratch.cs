using GaugeActors.Storage;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>Folders for journals. They lie in the working directory, since the temporary one may be in memory, where a commit is free.</summary>
internal sealed class Scratch : IDisposable
{
    private readonly DirectoryInfo _root = Directory.CreateDirectory(Path.Combine("artifacts", $"performance-{Environment.ProcessId}"));
    private int _folders;

    public static SqliteConnection Open(string folder)
    {
        var connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = Path.Combine(folder, JournalFolder.FileName), Pooling = false }.ToString());
        connection.Open();
        return connection;
    }

    /// <summary>Asks the journal in a folder for one number; none is 0.</summary>
    public static long Query(string folder, string sql)
    {
        using var connection = Open(folder);
        return JournalFolder.Execute(connection, sql) as long? ?? 0;
    }

    /// <summary>The events ever committed there. Every rate is counted from this, not from what the writer says.</summary>
    public static long Events(string folder) => Query(folder, "SELECT max(ordering) FROM journal");

    public string NewFolder() => _root.CreateSubdirectory($"{++_folders}").FullName;

    public void Dispose() => _root.Delete(recursive: true);
}
