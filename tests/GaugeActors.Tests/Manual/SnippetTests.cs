using System.Text.RegularExpressions;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Manual;

/// <summary>The manual's code is taken from code that runs.</summary>
public class SnippetTests
{
    private const string ThisFile = "tests/GaugeActors.Tests/Manual/SnippetTests.cs";

    [Theory]
    [InlineData("docs/guides/embedding.md", 2, ThisFile)]
    [InlineData("docs/guides/embedding.md", 3, ThisFile)]
    public void Each_line_of_a_snippet_is_in_its_source(string page, int number, string source)
    {
        var snippet = Regex.Matches(File.ReadAllText(Repository.File(page)), "(?s)```csharp\n(.*?)```")[number].Groups[1].Value;
        Assert.Empty(snippet.Split('\n', StringSplitOptions.TrimEntries).Except(File.ReadLines(Repository.File(source)).Select(line => line.Trim())));
    }

    [Fact]
    public async Task A_user_tests_with_the_simulator()
    {
        var rig = new SimulatedRig(new VirtualClock());
        var cell = new ModelCell(rig.Clock, capacityAh: 2, charge: 0.9);
        rig.AddBay("A1", rig.AddHdqLine("line1"), "bq26220").Insert(cell);
        await using var station = await VirtualStation.StartAsync(rig);

        cell.Draw(1);
        station.Run(TimeSpan.FromHours(1));
        Assert.Equal(1, station.Packs[0].DischargedAh, 3);
    }

    [Fact]
    public void A_user_gauges_with_the_mathematics_alone()
    {
        var gauge = new Gauge(new Cell { CapacityAh = 2, EmptyVoltage = 3, FullVoltage = 4.2, TaperCurrentA = 0.1 });
        var before = gauge.Initialise(new Sample { VoltageV = 4.0, CurrentA = 0, TemperatureC = 25 }).State;
        var after = gauge.Update(before, new Sample { Elapsed = TimeSpan.FromMinutes(6), DischargedAh = 0.1, VoltageV = 3.9 }).State;
        Assert.Equal(0.1, after.Estimate!.DepthAh - before.Estimate!.DepthAh, 3);
    }
}
