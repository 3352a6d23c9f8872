using System.Text.Json;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Reliability;

/// <summary>Files that each format wrote. They are never rewritten: every later release must open them, whole.</summary>
public sealed class UpgradeTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly SimulatedRig _rig = new(new VirtualClock());

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1, 1.65)]
    [InlineData(2, 100 / 60.0)]
    public async Task The_journal_gives_every_figure_that_was_live_when_it_was_written(int format, double dischargedAh)
    {
        File.Copy(Sample("journal.db", format), _folder["journal.db"]);
        ((VirtualClock)_rig.Clock).Advance(Hours(4));
        await using var station = await VirtualStation.StartAsync(_rig, folder: _folder.Path);
        var live = JsonDocument.Parse(File.ReadAllText(Sample("packs.json", format))).RootElement.EnumerateArray().ToList();
        foreach (var then in live)
        {
            var now = JsonSerializer.SerializeToElement(station.Pack(then.GetProperty("id").GetString()!), JsonSerializerOptions.Web);
            foreach (var name in "chargedAh dischargedAh cycleCount quarantine reservedFor reservedUntil chip designCapacityAh manufacturer maxTemperatureC".Split(' '))
                Assert.True(JsonElement.DeepEquals(then.GetProperty(name), now.GetProperty(name)), $"{name} was {then.GetProperty(name)}, and is {now.GetProperty(name)}.");
            foreach (var name in "socPercent capacityAh depthMarginAh voltageV".Split(' '))
                Assert.Equal(then.GetProperty(name).GetDouble(), now.GetProperty(name).GetDouble(), 0.01 * then.GetProperty(name).GetDouble());
        }

        Assert.Equal(3, live.Count);
        Assert.Equal(("Dented", 1), (station.Pack("named")!.Quarantine, station.Ask<HealthReport>(new GetHealthReport("named")).Cycles.Count));
        Assert.Equal(dischargedAh, station.Pack("named")!.DischargedAh, 0.001);
        Assert.Equal("Named in bay B, where it was bay-B.", station.Ask<HistoryPage>(new GetHistory("named")).Entries[^1].Text);
        Assert.Empty(station.Ask<StationHealth>(new GetHealth()).Warnings);
    }

    [Fact]
    public async Task A_bay_still_knows_the_name_of_its_pack()
    {
        File.Copy(Sample("journal.db"), _folder["journal.db"]);
        _rig.AddBay("B", _rig.AddI2cBus("i2c"), "ina228").Insert(new ModelCell(_rig.Clock));
        await using var station = await VirtualStation.StartAsync(_rig, folder: _folder.Path);
        station.Run(Seconds(1));
        Assert.Equal("named", Assert.Single(station.Packs).Id);
    }

    [Fact]
    public async Task The_pack_memory_and_the_export_are_taken_up()
    {
        var chip = (SimulatedMonitor)_rig.AddBay("A", _rig.AddHdqLine("hdq"), "bq2019").Insert(new ModelCell(_rig.Clock, charge: 0.85));
        Convert.FromHexString(File.ReadAllText(Sample("pack-memory.hex")).Trim()).CopyTo(chip.Flash);
        chip.Reset();
        await using var station = await VirtualStation.StartAsync(_rig);
        station.Run(Seconds(1));
        Assert.Equal(90, station.Packs[0].SocPercent!.Value, 0.5);
        Assert.Equal(1, station.Packs[0].CycleCount);

        var export = JsonSerializer.Deserialize<PackExport>(File.ReadAllText(Sample("export.json")), JsonSerializerOptions.Web)!;
        Assert.Equal("Dented", station.Ask<PackAnswer>(new ImportPack(export)).Pack!.Quarantine);
    }

    [Fact]
    public void The_profile_gauges_as_it_did()
    {
        var text = File.ReadAllText(Sample("profile.json"));
        var profile = CellProfile.Parse(text);
        Assert.Equal(("generic-nmc", 1, 4.2), (profile.Name, profile.Cell.CapacityAh, profile.Cell.FullVoltage));
        Assert.Equal(text, profile.ToJson());
        Assert.InRange(new Gauge(profile.Cell).Initialise(new Sample { VoltageV = 3.8, CurrentA = 0, TemperatureC = 25 }).State.Estimate!.SocPercent, 52, 64);
    }

    private static string Sample(string name, int format = 1) => Repository.File($"tests/formats/{format}/{name}");
}
