using System.Diagnostics;
using GaugeActors.Cluster.Database;
using GaugeActors.Tests.Mqtt;
using Npgsql;

namespace GaugeActors.Tests.Fleet;

/// <summary>A real PostgreSQL server of the tests' own, on a free loopback port. It starts when it is first needed.</summary>
public sealed class Postgres : IDisposable
{
    private const string Debian = "/usr/lib/postgresql";

    private readonly string _folder = Path.Combine(Path.GetTempPath(), $"gaugeactors-{Guid.NewGuid():N}");
    private readonly int _port = Mosquitto.FreePort();
    private int _databases;

    private static string? Programs => Directory.Exists(Debian)
        ? Directory.GetDirectories(Debian).Select(version => Path.Combine(version, "bin")).Where(bin => File.Exists(Path.Combine(bin, "initdb"))).Max()
        : null;

    /// <summary>Runs SQL, and returns the first value.</summary>
    public static object? Ask(string database, string sql)
    {
        using var connection = new NpgsqlConnection($"{database};Pooling=false");
        connection.Open();
        return connection.Run(sql);
    }

    /// <summary>Makes an empty database, and returns its connection string.</summary>
    public string NewDatabase()
    {
        Skip.If(Programs is null, $"{Debian} has no server; install the postgresql package.");
        if (_databases++ == 0)
        {
            Run("initdb", "--no-sync", "--auth=trust", "--username=test", "--encoding=UTF8", "--locale=C");
            Start();
        }

        Ask(Address("postgres"), $"CREATE DATABASE d{_databases}");
        return Address($"d{_databases}");
    }

    public void Start() => Run("pg_ctl", "start", "--log", Path.Combine(_folder, "log"), "-o", $"-p {_port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=300");

    /// <summary>Stops it with no checkpoint and no goodbye.</summary>
    public void Crash() => Run("pg_ctl", "stop", "--mode=immediate");

    public void Dispose()
    {
        if (File.Exists(Path.Combine(_folder, "postmaster.pid")))
            Crash();
        if (Directory.Exists(_folder))
            Directory.Delete(_folder, recursive: true);
    }

    private string Address(string database) => $"Host=127.0.0.1;Port={_port};Username=test;Database={database}";

    private void Run(string program, params string[] args)
    {
        // The server refuses to run as root.
        using var process = Process.Start(new ProcessStartInfo(Path.Combine(Programs!, program), ["--pgdata", _folder, .. args])
        {
            UserName = Environment.IsPrivilegedProcess ? "postgres" : "",
            WorkingDirectory = Path.GetTempPath(),
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        process.WaitForExit();
        if (process.ExitCode != 0)
            throw new IOException($"{program}: {process.StandardError.ReadToEnd()}");
    }
}

/// <summary>A cluster judges its members in real time, so its tests run alone, after the rest.</summary>
[CollectionDefinition(nameof(RunAlone), DisableParallelization = true)]
public sealed class RunAlone : ICollectionFixture<Postgres>;
