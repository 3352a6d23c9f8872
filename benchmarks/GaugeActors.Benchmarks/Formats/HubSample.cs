using System.Globalization;
using Akka.Actor;
using GaugeActors.Hub;
using GaugeActors.Hub.Storage;
using GaugeActors.Hub.Writing;
using GaugeActors.Uplink.Link;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Benchmarks.Formats;

/// <summary>A hub with a row in each table, and one of each message of the uplink.</summary>
internal sealed class HubSample : IAsyncDisposable
{
    public const string Station = "north";

    private readonly ActorSystem _system = ActorSystem.Create("hub", "akka.loglevel = off, akka.stdout-loglevel = off");
    private readonly string _output;
    private Upload _sample = new();

    public HubSample(TimeProvider clock, string folder, string output)
    {
        var database = HubDatabase.Open(null, folder);
        Node = new HubNode(new HubOptions { Clock = clock }, database, _system.ActorOf(StayWriter.Props(database)), isSharded: false);
        _output = Directory.CreateDirectory(Path.Combine(output, "hub")).FullName;
    }

    public HubNode Node { get; }

    public Task<UploadAnswer> TakeAsync(Upload upload, CancellationToken cancel)
    {
        // A station sends its status only when that changes, so the sample is given the latest.
        _sample = (upload.Stays.Length > 1 ? upload : _sample) with { Status = upload.Status ?? _sample.Status };
        return Node.UploadAsync(upload, cancel);
    }

    /// <param name="credentialFolder">The station's data folder.</param>
    /// <param name="leftPack">A pack that has left the station, and now arrives at another.</param>
    public async Task WriteAsync(string credentialFolder, string leftPack)
    {
        var code = Node.Database.Write(session => StationStore.Invite(session, Station, Node.NowMs));
        var enrolment = new Enrolment { Station = Station, Code = code, Credential = new CredentialFile(credentialFolder).For(code) };
        Node.Database.Write(session => StationStore.Enrol(session, enrolment, Node.NowMs));
        var answer = await Node.UploadAsync(new Upload { Station = "south", Arrived = [leftPack] });
        Node.Refresh();

        await File.WriteAllBytesAsync(Path.Combine(_output, "enrolment.bin"), UplinkWire.Encode(enrolment));
        await File.WriteAllBytesAsync(Path.Combine(_output, "upload.bin"), UplinkWire.Encode(_sample));
        await File.WriteAllBytesAsync(Path.Combine(_output, "answer.bin"), UplinkWire.Encode(answer));
        await File.WriteAllTextAsync(Path.Combine(_output, "postgres.sql"), string.Join('\n', Node.Database.Read(ForPostgres)) + "\n");
        Node.Database.Read(session => session.Run("VACUUM INTO @0", Path.Combine(_output, HubDatabase.FileName)));
    }

    public async ValueTask DisposeAsync()
    {
        await _system.Terminate();
        Node.Database.Dispose();
    }

    // The statements that the hub runs on a new PostgreSQL database, and the same rows as the SQLite file has. So no server is needed here.
    private static List<string> ForPostgres(HubSession session) =>
    [
        $"CREATE SCHEMA {HubDatabase.Schema};",
        $"SET search_path = {HubDatabase.Schema};",
        HubDatabase.TablesFor(isPostgres: true),
        .. session.Rows(row => row.GetString(0), "SELECT name FROM sqlite_master WHERE type = 'table'").SelectMany(table => session.Rows(
            row => $"INSERT INTO {table} VALUES ({string.Join(", ", Enumerable.Range(0, row.FieldCount).Select(column => Literal(row[column])))});", $"SELECT * FROM {table}")),
    ];

    private static string Literal(object value) => value switch
    {
        DBNull => "NULL",
        byte[] bytes => $"'\\x{Convert.ToHexStringLower(bytes)}'",
        string text => $"'{text.Replace("'", "''", StringComparison.Ordinal)}'",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };
}
