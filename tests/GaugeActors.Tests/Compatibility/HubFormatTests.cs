using GaugeActors.Hub.Ledger;
using GaugeActors.Hub.Queries;
using GaugeActors.Hub.Storage;
using GaugeActors.Hub.Writing;
using GaugeActors.Tests.Fleet;
using GaugeActors.Uplink.Link;
using GaugeActors.Uplink.Protocol;
using static GaugeActors.Tests.Compatibility.Format2Tests;

namespace GaugeActors.Tests.Compatibility;

/// <summary>What a hub of release 1.1 stored, and what it and its station said to each other.</summary>
[Collection(nameof(RunAlone))]
public sealed class HubFormatTests(Postgres postgres) : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Each_table_of_a_new_database_has_a_sample()
    {
        File.Copy(Sample("hub/hub.db"), _folder["hub.db"]);
        HubDatabase.Open(null, _folder["new"]).Dispose();
        AssertEachTableHasRows(_folder["new/hub.db"], _folder["hub.db"]);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_database_shows_what_it_did_and_takes_a_repeated_upload_without_counting_it_again(bool onPostgres)
    {
        var address = onPostgres ? postgres.NewDatabase() : null;
        if (address is null)
            File.Copy(Sample("hub/hub.db"), _folder["hub.db"]);
        else
            Postgres.Ask(address, File.ReadAllText(Sample("hub/postgres.sql")));
        using var database = HubDatabase.Open(address, _folder.Path);

        Assert.Equal(Read<UploadAnswer>("answer").HubId, database.Id);
        database.Read(AssertShown);
        database.Write(session =>
        {
            StayStore.Put(session, [.. Read<Upload>("upload").Stays.Select(stay => stay with { Station = "north" })]);
            return AssertShown(session);
        });
    }

    [Fact]
    public void The_messages_are_understood()
    {
        var (upload, answer, enrolment) = (Read<Upload>("upload"), Read<UploadAnswer>("answer"), Read<Enrolment>("enrolment"));

        Assert.Null(UploadRules.Check(upload));
        Assert.Equal(("north", 5, "worn"), (upload.Station, upload.Status!.Bays, upload.Newest!.PackId));
        Assert.Equal(0.3, upload.Stays.Single(stay => stay.PackId == "named").DischargedAh, 0.001);
        Assert.Equal(16, upload.Stays.Single(stay => stay.PackId == Taken).Counters!.Scale!.Bits);
        Assert.Contains(upload.Holds, hold => hold is { PackId: "named", Reason: "Dented", By: "Ana", IsReleased: true, ReleasedBy: "Ben" });
        Assert.Contains(answer.Holds, hold => hold is { PackId: Taken, Reason: "Recalled", IsReleased: false });
        Assert.Equal((Taken, "north"), (answer.Learning.Single().PackId, answer.Learning.Single().Station));
        Assert.Equal(enrolment.Credential, new CredentialFile(Sample("station")).Read());
    }

    private static T Read<T>(string name) => UplinkWire.Decode<T>(File.ReadAllBytes(Sample($"hub/{name}.bin")));

    private static int AssertShown(HubSession session)
    {
        FleetPack? Pack(string id) => PackQueries.Find(session, id, nowMs: 0);
        Assert.Equal(1, Pack(Traveller)!.DischargedAh, 0.001);
        Assert.Equal(1, Pack("worn")!.ChargedAh, 0.01);
        Assert.Equal(1, PackLedger.Of(StayStore.StaysOf(session, "worn")).ChargedAh, 0.01);
        Assert.Equal(("north", "B", "jk"), (Pack("worn")!.Station, Pack("worn")!.Bay, Pack("worn")!.Chip));
        Assert.Equal(("Recalled", null), (Pack(Taken)!.Quarantine, Pack("named")!.Quarantine));
        Assert.Null(Pack("bay-north.C"));
        Assert.Equal("north", LearningStore.For(session, "south", [Taken]).Single().Station);
        Assert.Equal((5, EnrolmentState.Enrolled), FleetStation.Find(session, "north", nowMs: 0) is { } north ? (north.Bays, north.Enrolment) : default);
        Assert.Equal(Standing.Proven, StationStore.Check(session, "north", new CredentialFile(Sample("station")).Read()));
        Assert.Equal("Ana", OrderStore.Before(session, long.MaxValue, 10).Entries.Single().By);
        return 0;
    }
}
