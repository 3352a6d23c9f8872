using System.Text.Json;
using GaugeActors.Configuration;
using GaugeActors.Events;
using GaugeActors.Gauging;
using GaugeActors.Ocpp;
using GaugeActors.Simulation;
using GaugeActors.Storage;
using GaugeActors.Uplink.Protocol;
using GaugeActors.Uplink.Reading;
using GaugeActors.Uplink.Syncing;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Tests.Compatibility;

/// <summary>What a station of release 1.1 stored, as the benchmarks' <c>formats</c> wrote it. Every later release must open it, whole.</summary>
public sealed class Format2Tests : IDisposable
{
    /// <summary>The sample's packs: one whose history was thinned, and the two that changed hands in its swap.</summary>
    internal const string Traveller = "220000000065005A", Taken = "220000000066005A", Brought = "220000000067005A";

    private readonly TempFolder _folder = new();
    private readonly VirtualClock _clock = new();

    public Format2Tests() => File.Copy(Sample("station/journal.db"), _folder["journal.db"]);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Each_kind_of_entry_has_a_sample() => Assert.Equal(GaugeSerializer.AllManifests.Order(), Entries().Select(entry => entry.Manifest).Distinct().Order());

    [Fact]
    public async Task Each_table_of_a_new_journal_has_a_sample()
    {
        await (await VirtualStation.StartAsync(new SimulatedRig(_clock), folder: _folder["new"])).DisposeAsync();
        AssertEachTableHasRows(_folder["new/journal.db"], _folder["journal.db"]);
    }

    [Fact]
    public void No_field_of_any_entry_is_lost_or_moved() => Assert.All(Entries(), entry =>
    {
        var stored = GaugeSerializer.Read(entry.Bytes, entry.Manifest);
        Assert.Equal(entry.Bytes, GaugeSerializer.Write(stored));
        if (stored is UplinkRecord { Bytes: var bytes })
            Assert.Equal(bytes, entry.Owner == "uplink" ? UplinkWire.ToBytes(UplinkWire.FromBytes<HubPosition>(bytes)) : UplinkWire.ToBytes(UplinkWire.FromBytes<PackOffset>(bytes)));
    });

    [Fact]
    public async Task The_station_shows_its_packs_holds_history_and_swap_as_they_were()
    {
        _clock.Advance(Hours(8 * 24 + 5));
        await using var station = await VirtualStation.StartAsync(new SimulatedRig(_clock), folder: _folder.Path);
        foreach (var then in JsonElement.Parse(File.ReadAllText(Sample("station/packs.json"))).EnumerateArray())
        {
            var now = JsonSerializer.SerializeToElement(station.Pack(then.GetProperty("id").GetString()!), JsonSerializerOptions.Web);
            foreach (var name in "chargedAh dischargedAh cycleCount quarantine lastingAlarms chip designCapacityAh maxTemperatureC".Split(' '))
                Assert.True(JsonElement.DeepEquals(then.GetProperty(name), now.GetProperty(name)), $"{name} was {then.GetProperty(name)}, and is {now.GetProperty(name)}.");
            foreach (var name in "socPercent capacityAh voltageV".Split(' '))
                Assert.Equal(then.GetProperty(name).GetDouble(), now.GetProperty(name).GetDouble(), 0.01 * then.GetProperty(name).GetDouble());
        }

        var worn = station.Pack("worn")!;
        Assert.Equal(1, worn.ChargedAh, 0.01);
        Assert.Equal(85, worn.CapacityHealthPercent!.Value, 8.0);
        Assert.Equal([GaugeActors.Devices.Alarm.OverVoltage], worn.LastingAlarms);
        Assert.Equal(("Recalled", null), (station.Pack(Taken)!.Quarantine, station.Pack("named")!.Quarantine));
        Assert.Contains(station.Ask<HistoryPage>(new GetHistory("named")).Entries, entry => entry.By == "Ben");
        Assert.Equal(1, station.Pack(Traveller)!.DischargedAh, 0.001);
        Assert.Equal(1, station.Ask<HistoryPage>(new GetHistory(Traveller)).Entries[^1].Sequence);

        var swap = Assert.Single(station.Ask<SwapPage>(new GetSwaps()).Swaps);
        Assert.Equal(("first", SwapState.Completed, "RIDER", Brought, Taken), (swap.Id, swap.State, swap.Customer, swap.PacksIn.Single().PackId, swap.PacksOut.Single().PackId));
        Assert.Equal(99, swap.PacksOut[0].SocPercent!.Value, 2.0);
        Assert.Empty(station.Ask<StationHealth>(new GetHealth()).Warnings);
    }

    [Fact]
    public void The_gauge_keeps_what_it_learned_of_wear_and_of_each_cell()
    {
        var last = Stored<PackState>("pack-worn")[^1].Last!;
        Assert.NotNull(last.Gauge.Model!.Charges!.Prior);
        Assert.Equal(4, last.Sensors!.MillivoltSteps.Length);
    }

    [Fact]
    public void The_back_office_is_still_owed_its_messages_and_keeps_its_settings()
    {
        var state = new OcppState();
        Stored<OcppChange>("ocpp").ForEach(state.Apply);

        Assert.Contains(state.Outbox.Values, message => message.Action == "TransactionEvent" && message.Payload.Contains("Started", StringComparison.Ordinal));
        Assert.Equal(Brought, state.Bays["D"].Transaction!.PackId);
        Assert.Equal("true", Assert.Single(state.Settings, setting => setting.Key.EndsWith('E')).Value);
        Assert.Equal(2100, new DateTime(state.Tokens[new IdToken("rider", "ISO14443").Hash]).Year);
    }

    [Fact]
    public void The_uplink_knows_how_far_it_had_got()
    {
        var position = UplinkWire.FromBytes<HubPosition>(Stored<UplinkRecord>("uplink").Single().Bytes);
        var offset = UplinkWire.FromBytes<PackOffset>(Stored<UplinkRecord>("uplink-worn").Single().Bytes);

        Assert.Equal((1, 3, "north"), (position.Epoch, position.HoldsAfter, position.Newest!.Station));
        Assert.Equal((1, true, "B", 1), (offset.Epoch, offset.IsOpen, offset.Stay!.Insertion!.Bay, offset.SentHolds.Length));
        Assert.Equal(1, offset.Stay.Last.ChargedAh, 0.01);
    }

    [Fact]
    public async Task The_export_and_the_pack_memory_are_taken_up()
    {
        var rig = new SimulatedRig(_clock);
        var chip = (SimulatedMonitor)rig.AddBay("A", rig.AddHdqLine("hdq"), "bq2019").Insert(new ModelCell(_clock, charge: 0.85));
        Convert.FromHexString(File.ReadAllText(Sample("pack-memory.hex")).Trim()).CopyTo(chip.Flash);
        chip.Reset();
        var bay = rig.AddBay("B", rig.AddI2cBus("i2c"), "ina228", SimulatedRig.DefaultCell with { Profiles = [CellProfile.Shipped("generic-nmc")!] });
        await using var station = await VirtualStation.StartAsync(rig);
        station.Run(Seconds(1));
        Assert.Equal((90, 1), (Math.Round(station.Packs[0].SocPercent!.Value), station.Packs[0].CycleCount));

        var export = JsonSerializer.Deserialize<PackExport>(File.ReadAllText(Sample("export.json")), JsonSerializerOptions.Web)!;
        Assert.Equal("Dented", station.Ask<PackAnswer>(new ImportPack(export)).Pack!.Quarantine);
        bay.Insert(new ModelCell(_clock, charge: 0.8));
        station.Run(Seconds(20));
        station.Ask<Akka.Done>(new NamePack("B", "named"));
        station.Run(Minutes(2));
        Assert.Equal(1, station.Pack("named")!.CycleCount);
    }

    [Fact]
    public void The_profile_has_its_stages_of_wear()
    {
        var text = File.ReadAllText(Sample("profile.json"));
        var profile = CellProfile.Parse(text);

        Assert.Equal(2, JsonElement.Parse(text).GetProperty("profileVersion").GetDouble());
        Assert.Equal(Math.Pow(0.97, 11), profile.MeasuredCharges!.Stages[0].Capacity / profile.MeasuredCharges.Newest.Capacity, 0.03);
        Assert.Equal(text, profile.ToJson());
    }

    [Fact]
    public void The_register_map_is_read()
    {
        var map = MapFile.Load(Sample("register-map.conf"), "");
        Assert.Equal((0, 0.01, 15, 16), (map.CurrentA!.Register, map.CurrentA.Scale, map.CellVoltagesV!.Register, map.CellVoltagesV.Count));
        Assert.Equal(15, map.Alarms["protections"].Bits.Count);
    }

    internal static string Sample(string name) => Repository.File($"tests/formats/2/{name}");

    internal static void AssertEachTableHasRows(string fresh, string sample) => Assert.All(
        ((string)Sql.Run(fresh, "SELECT group_concat(name) FROM sqlite_master WHERE type = 'table'")!).Split(','),
        table => Assert.NotEqual(0L, Sql.Run(sample, $"SELECT count(*) FROM {table}")));

    private List<T> Stored<T>(string owner) => [.. Entries().Where(entry => entry.Owner == owner).Select(entry => GaugeSerializer.Read(entry.Bytes, entry.Manifest)).OfType<T>()];

    // Oldest first, with a snapshot after the event that it follows.
    private List<(string Owner, string Manifest, byte[] Bytes)> Entries()
    {
        using var connection = new SqliteConnection($"Data Source={_folder["journal.db"]};Pooling=False");
        connection.Open();
        using var query = new SqliteCommand(
            "SELECT persistence_id, manifest, message, sequence_number, 0 FROM journal UNION ALL SELECT persistence_id, manifest, snapshot, sequence_number, 1 FROM snapshot ORDER BY 4, 5", connection);
        using var row = query.ExecuteReader();
        List<(string, string, byte[])> entries = [];
        while (row.Read())
            entries.Add((row.GetString(0), row.GetString(1), (byte[])row[2]));
        return entries;
    }
}
