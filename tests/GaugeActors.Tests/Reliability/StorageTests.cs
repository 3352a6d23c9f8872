using System.Security.Cryptography;
using GaugeActors.Simulation;
using GaugeActors.Storage;

namespace GaugeActors.Tests.Reliability;

/// <summary>What a real SQLite file and its folder can do to a station.</summary>
public sealed class StorageTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private readonly Bench _bench;
    private string _pragma = "";

    public StorageTests() => _bench = new Bench(0.9)
    {
        Folder = _folder.Path,
        Configure = options => (options.Journal.SnapshotEvery, options.Journal.AfterOpening) = (20, () => _pragma),
    };

    private string File => _folder["journal.db"];

    public async Task InitializeAsync() => (await _bench.StartAsync()).Draw(1, Minutes(50));

    public async Task DisposeAsync()
    {
        await _bench.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task While_the_disk_is_full_health_says_so_and_afterwards_the_counts_are_caught_up()
    {
        _pragma = "PRAGMA max_page_count=1";
        _bench.Cell.Draw(0.5);
        await UntilAsync(() => !Health().IsHealthy);
        _bench.Run(Minutes(3));
        Assert.Contains("disk is full", Assert.Single(Health().Faults));
        Assert.True(_bench.Pack.Stale);

        _pragma = "PRAGMA max_page_count=1000000";
        _bench.Cell.Rest();
        await UntilAsync(() => !_bench.Pack.Stale);
        Assert.True(Health().IsHealthy);
        _bench.AssertTotalsMatchTheChip();
    }

    [Fact]
    public async Task A_second_station_on_the_folder_is_refused_and_the_first_carries_on()
    {
        var run = await Command.RunAsync("run", "--data", _folder.Path, "--urls", "http://127.0.0.1:0");
        Assert.Equal((1, $"error: Another GaugeActors is using {_folder.Path}. Stop it, or give this one a folder of its own.\n"), (run.Status, run.Error));
        _bench.Draw(1, Minutes(2));
        _bench.AssertTotalsMatchTheChip();
    }

    [Fact]
    public void A_folder_that_cannot_be_written_is_named()
    {
        // Permissions don't bind root, but nobody can make a folder inside a file.
        var folder = Path.Combine(File, "data");
        Assert.StartsWith($"The folder {folder} can't be written", Assert.Throws<IOException>(() => JournalFolder.Open(folder)).Message);
    }

    [SkippableFact]
    public void A_read_only_folder_is_named()
    {
        Skip.IfNot(Directory.Exists("/sys/kernel"), "It needs Linux's /sys, which even root can't write.");
        Assert.StartsWith("The folder /sys/kernel can't be written", Assert.Throws<IOException>(() => JournalFolder.Open("/sys/kernel")).Message);
    }

    [Theory]
    [InlineData("header", "is damaged")]
    [InlineData("pages", "is damaged")]
    [InlineData("cut", "is damaged")]
    [InlineData("PRAGMA user_version=3", "has format 3, from a newer GaugeActors")]
    [InlineData("PRAGMA application_id=7", "another program's database")]
    public async Task A_file_that_is_damaged_newer_or_foreign_is_refused_and_left_as_it_is(string harm, string message)
    {
        await _bench.DisposeAsync();
        Sql.Run(File, "PRAGMA wal_checkpoint(TRUNCATE)");
        var bytes = System.IO.File.ReadAllBytes(File);
        if (harm.StartsWith("PRAGMA", StringComparison.Ordinal))
            Sql.Run(File, harm);
        else
            System.IO.File.WriteAllBytes(File, harm switch { "header" => [0, .. bytes[1..]], "cut" => bytes[..(bytes.Length / 2)], _ => [.. bytes[..8192], .. new byte[bytes.Length - 8192]] });

        var before = SHA256.HashData(System.IO.File.ReadAllBytes(File));
        Assert.Contains(message, (await Assert.ThrowsAsync<IOException>(_bench.StartAsync)).Message);
        Assert.Equal(before, SHA256.HashData(System.IO.File.ReadAllBytes(File)));
    }

    [Theory]
    [InlineData("UPDATE snapshot SET snapshot = substr(snapshot, 2) WHERE sequence_number = (SELECT max(sequence_number) FROM snapshot)", "snapshot of pack")]
    [InlineData("UPDATE snapshot SET snapshot = zeroblob(length(snapshot))", "snapshot of pack")]
    [InlineData("UPDATE journal SET message = zeroblob(30) WHERE ordering = (SELECT max(ordering) FROM journal WHERE manifest = 'u')", "is passed over")]
    public async Task A_damaged_snapshot_or_event_is_reported_and_gone_round(string harm, string message)
    {
        var before = _bench.Pack;
        await _bench.Station.CrashAsync();
        Sql.Run(File, harm);
        (await _bench.StartAsync()).Run(Minutes(1));
        _bench.AssertTotalsMatchTheChip();
        Assert.Equal(before.SocPercent!.Value, _bench.Pack.SocPercent!.Value, 0.1);
        Assert.Null(_bench.Pack.Quarantine);
        Assert.Contains(Health().Warnings, warning => warning.Contains(message));
    }

    [Fact]
    public async Task A_damaged_quarantine_does_not_free_its_pack()
    {
        _bench.Station.Ask<PackAnswer>(new QuarantinePack(_bench.Pack.Id, "Swollen"));
        await _bench.Station.CrashAsync();
        Sql.Run(File, "UPDATE journal SET message = substr(message, 2) WHERE manifest = 'q'");
        Assert.Contains("damaged", (await _bench.StartAsync()).Pack.Quarantine);
    }

    [Fact]
    public async Task An_entry_from_a_newer_release_stops_its_pack_and_is_not_written_after()
    {
        await _bench.Station.CrashAsync();
        Sql.Run(File, "UPDATE journal SET manifest = 'zz' WHERE ordering = (SELECT max(ordering) FROM journal)");
        var events = Sql.Run(File, "SELECT count(*) FROM journal");
        (await _bench.StartAsync()).Run(Seconds(3));
        Assert.Contains("written by a newer GaugeActors", Assert.Single(Health().Faults));
        Assert.Equal(events, Sql.Run(File, "SELECT count(*) FROM journal"));
    }

    [Fact]
    public async Task A_backup_taken_while_running_restores_and_catches_up_from_the_chip()
    {
        var backup = await Command.RunAsync("backup", "--data", _folder.Path, "--out", _folder["copy"]);
        Assert.Equal((0, ""), (backup.Status, backup.Error));
        Assert.Equal(2, (await Command.RunAsync("backup", "--data", _folder.Path, "--out", _folder["copy"])).Status);
        var then = _bench.Pack;
        _bench.Draw(1, Minutes(10));
        await _bench.Station.CrashAsync();

        var pack = _bench.Bay.Pull()!;
        await using var restored = await VirtualStation.StartAsync(_bench.Rig, folder: _folder["copy"]);
        Assert.Equal(then with { Bay = null, Stale = true, Charging = ChargingDecision.Absent }, restored.Pack(then.Id));
        _bench.Bay.Insert(pack);
        restored.Run(Seconds(3));
        Assert.Equal(pack.CountedDischargeAh, restored.Packs[0].DischargedAh, 1e-9);
    }

    private StationHealth Health() => _bench.Station.Ask<StationHealth>(new GetHealth());

    // The journal's breaker keeps real time, so this is a wait on a condition.
    private async Task UntilAsync(Func<bool> condition)
    {
        using var timeout = new CancellationTokenSource(Minutes(1));
        using var ticks = new PeriodicTimer(TimeSpan.FromMilliseconds(20));
        while (!condition() && await ticks.WaitForNextTickAsync(timeout.Token))
            _bench.Run(Minutes(1));
    }
}
