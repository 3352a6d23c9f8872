using GaugeActors.Cli;
using GaugeActors.Cli.Bms;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Cli;

public sealed class SimulateBmsTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly VirtualClock _clock = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Typed_commands_move_load_and_heat_the_packs()
    {
        var rack = new SimulatedRack("pylontech", _clock);

        foreach (var line in new[] { "in 3 20", " OUT  2 ", "current 3 10", "temperature 3 30", "in 4 50", "current 4 -5" })
            rack.Obey(line);
        _clock.Advance(TimeSpan.FromMinutes(30));

        var cells = rack.Line.Bays.Where(bay => bay.Chip is not null).ToDictionary(bay => bay.Options.Address!.Value, bay => (ModelCell)bay.Chip!.Cell);
        Assert.All(cells.Values, cell => cell.CatchUp());
        Assert.Equal([(3, 0.45, 30), (4, 0.375, 25)], cells.Select(cell => (cell.Key, Math.Round(cell.Value.Charge, 3), cell.Value.TemperatureC)));
    }

    [Theory]
    [InlineData("in 3", "\"in 3\" is no command.")]
    [InlineData("in 2 50", "There is a pack at address 2 already.")]
    [InlineData("out 3", "There is no pack at address 3.")]
    [InlineData("out 1", "Expected one of the addresses 2, 3, 4, 5, 6, 7, 8, 9, found \"1\".")]
    [InlineData("in 3 120", "Expected a percentage from 0 to 100, found \"120\".")]
    [InlineData("current 2 nan", "Expected amperes from -100 to 100, found \"nan\".")]
    public void A_wrong_line_is_refused_with_its_cause(string line, string message) =>
        Assert.StartsWith(message, Assert.Throws<BadInputException>(() => new SimulatedRack("pylontech", _clock).Obey(line)).Message);

    [SkippableFact]
    public async Task A_file_in_the_ports_place_is_left_alone()
    {
        Terminals.SkipUnlessLinux();

        var run = await Command.RunAsync("simulate-bms", "--port", _folder.Write("notes", "mine"));

        Assert.Equal((2, "mine"), (run.Status, File.ReadAllText(_folder["notes"])));
        Assert.Contains("is there already", run.Error);
    }
}
