using System.Text.Json;
using GaugeActors.Simulation;

namespace GaugeActors.Cli.Run;

/// <summary>The simulated station of <c>run</c>: packs of mixed age, each at its own point in its own routine, on noisy buses.</summary>
internal sealed class DemoStation : IDisposable
{
    private const int BaysPerBus = 4;
    private const double GlitchRate = 0.002;

    // Enough noise to outlast a transaction's retries, so that a bay is seen to restart.
    private const int BurstReads = 200;
    private static readonly TimeSpan BurstInterval = TimeSpan.FromSeconds(20);

    private readonly Random _random = new(1);
    private readonly List<ModelCell> _cells = [];
    private readonly string _path;
    private readonly Timer _timer;

    /// <param name="packs">How many packs.</param>
    /// <param name="speed">Simulated seconds in each real second.</param>
    /// <param name="folder">Where the cells' charge is kept between runs, so that they and the journal carry on together.</param>
    public DemoStation(int packs, double speed, string folder)
    {
        _path = Path.Combine(folder, "simulated-cells.json");
        Rig = new SimulatedRig(new FastClock(speed));
        var charges = LoadCharges();
        foreach (var (line, indexes) in Enumerable.Range(0, packs).Chunk(BaysPerBus).Index())
        {
            var bus = Rig.AddHdqLine($"line{line + 1}");
            bus.GlitchRate = GlitchRate;
            foreach (var index in indexes)
            {
                var bay = Rig.AddBay($"{Letters(line)}{index % BaysPerBus + 1}", bus, line % 3 == 2 ? "bq2019" : "bq26220");
                bay.Insert(MakeCell(index, index < charges.Length ? charges[index] : null));
            }
        }

        _timer = new Timer(_ => Disturb(), null, BurstInterval, BurstInterval);
    }

    public SimulatedRig Rig { get; }

    public void Dispose()
    {
        _timer.Dispose();
        SaveCharges();
    }

    private ModelCell MakeCell(int index, double? savedCharge)
    {
        double Between(double least, double most) => double.Lerp(least, most, _random.NextDouble());
        var charge = Between(0.15, 0.95);
        var cell = new ModelCell(Rig.Clock, SimulatedRig.DefaultCell.CapacityAh, savedCharge ?? charge);
        cell.Fade(Between(0.85, 1.02), Between(0.8, 1.3));
        cell.SetTemperature(Between(20, 32));

        // Each rests for a moment, as a pack just put in does; one in four stays at rest for a while.
        var routine = new Routine(Between(0.5, 1.8), Between(0.8, 1.5), TimeSpan.FromMinutes(index % 4 == 3 ? Between(30, 60) : Between(2, 5)));
        cell.Follow(routine);
        _cells.Add(cell);
        return cell;
    }

    private void Disturb()
    {
        Rig.Buses[_random.Next(Rig.Buses.Count)].Glitch(BurstReads);
        SaveCharges();
    }

    // This file only spares the simulation a jump, so a missing or damaged one is no error.
    private double[] LoadCharges()
    {
        try
        {
            return JsonSerializer.Deserialize<double[]>(File.ReadAllText(_path)) ?? [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException)
        {
            return [];
        }
    }

    private void SaveCharges()
    {
        try
        {
            File.WriteAllText(_path, JsonSerializer.Serialize(_cells.Select(cell => Math.Round(cell.Charge, 5))));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The journal is in the same folder, and reports what is wrong with it.
        }
    }

    // A, B, … Z, AA, AB, as a spreadsheet names its columns.
    private static string Letters(int index) => (index >= 26 ? Letters(index / 26 - 1) : "") + (char)('A' + index % 26);
}
