using System.Text;
using GaugeActors.Cli;
using GaugeActors.Cli.Demo;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Demo;

/// <summary>Makes the demo's profile as a user would: single cells go on a simulated cycler, and <c>fit</c> reads its logs. None of these cells is in a demo's pack.</summary>
internal static class DemoProfile
{
    private const double CapacityAh = 2.5, EmptyV = 3, CyclingA = 0.5 * CapacityAh;

    // Of a life, the first cycles are logged, and then one in so many, as a laboratory's check-ups are.
    private const int LifeCycles = 520, FirstCycles = 4, CheckEvery = 50;

    /// <summary>Returns the status of <c>fit</c>.</summary>
    public static async Task<int> WriteAsync(string path, TextWriter output)
    {
        (string Name, Cycler Log)[] logs =
        [
            ("slow", Slow(new Cycler(seed: 1, size: 1.004, resistance: 0.97, celsius: 25))),
            ("pulses-10C", Pulses(new Cycler(seed: 2, size: 0.995, resistance: 1.03, celsius: 10))),
            ("pulses-25C", Pulses(new Cycler(seed: 3, size: 1.002, resistance: 1.01, celsius: 25))),
            ("pulses-42C", Pulses(new Cycler(seed: 4, size: 0.998, resistance: 0.98, celsius: 42))),
            ("life-1", Life(new Cycler(seed: 5, size: 0.988, resistance: 1.06, celsius: 25))),
            ("life-2", Life(new Cycler(seed: 6, size: 1.011, resistance: 1.00, celsius: 25))),
            ("life-3", Life(new Cycler(seed: 7, size: 1.001, resistance: 0.94, celsius: 25))),
        ];
        var folder = Directory.CreateTempSubdirectory("gaugeactors-");
        try
        {
            var files = Array.ConvertAll(logs, log => Path.Combine(folder.FullName, $"{log.Name}.csv"));
            foreach (var (file, (_, log)) in files.Zip(logs))
                await File.WriteAllTextAsync(file, log.Csv);
            string[] cell = ["--capacity", "2.5", "--empty-voltage", "3.0", "--full-voltage", "4.2", "--taper-current", "0.125"];
            return await Commands.RunAsync(["fit", .. files, .. cell, "--credit", "Simulated cycler logs. It describes no real cell.", "--out", path], new Terminal(output, output));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static Cycler Slow(Cycler cycler) => cycler.Charge(CyclingA).Rest(1800).Discharge(CapacityAh / 20, seconds: 60).Rest(1800).Charge(CapacityAh / 10, seconds: 60);

    private static Cycler Pulses(Cycler cycler)
    {
        cycler.Charge(CyclingA).Rest(1800);
        while (!cycler.IsEmpty)
            cycler.Discharge(1.5 * CapacityAh, seconds: 2, rows: 15).Rest(120).Discharge(CyclingA, seconds: 10, rows: 30).Rest(600);
        return cycler;
    }

    private static Cycler Life(Cycler cycler)
    {
        for (var cycles = 0; cycles <= LifeCycles; cycles += cycles < FirstCycles ? 1 : CheckEvery)
            cycler.AgeTo(cycles).Charge(CyclingA).Rest(600).Discharge(CyclingA, seconds: 30).Rest(600);
        return cycler;
    }

    /// <summary>One specimen on a cycler, whose voltmeter has a millivolt of noise.</summary>
    private sealed class Cycler
    {
        private readonly VirtualClock _clock = new();
        private readonly StringBuilder _csv = new("time_s,current_a,voltage_v,temperature_c\n");
        private readonly ModelCell _cell;
        private readonly Random _noise;
        private readonly double _size, _resistance;

        public Cycler(int seed, double size, double resistance, double celsius)
        {
            (_cell, _noise, _size, _resistance) = (new ModelCell(_clock, CapacityAh, charge: 0.02), new Random(seed), size, resistance);
            _cell.SetTemperature(celsius);
            AgeTo(0).Log(0);
        }

        public string Csv => _csv.ToString();

        public bool IsEmpty { get; private set; }

        public Cycler AgeTo(int cycles)
        {
            _cell.Fade(_size * (1 - ScooterPack.CapacityLossPerCycle * cycles), _resistance * (1 + ScooterPack.ResistanceGrowthPerCycle * cycles));
            return this;
        }

        public Cycler Charge(double amps, double seconds = 30)
        {
            _cell.StartCharge(amps);
            do
                Log(seconds);
            while (_cell.CurrentA > CapacityAh / 20);
            IsEmpty = false;
            return this;
        }

        public Cycler Discharge(double amps, double seconds, int rows = int.MaxValue)
        {
            _cell.Draw(amps);
            for (var row = 0; row < rows && !IsEmpty; row++)
            {
                // The voltage falls fast at the end, so the cycler looks more often there.
                Log(_cell.VoltageV < EmptyV + 0.2 ? Math.Min(seconds, 3 * CapacityAh / amps) : seconds);
                IsEmpty = _cell.VoltageV <= EmptyV;
            }

            return this;
        }

        public Cycler Rest(int seconds)
        {
            _cell.Rest();
            for (var rested = 0; rested < seconds; rested += 30)
                Log(30);
            return this;
        }

        private void Log(double seconds)
        {
            _clock.Advance(TimeSpan.FromSeconds(seconds));
            _cell.CatchUp();
            _csv.Append(FormattableString.Invariant(
                $"{_clock.Elapsed.TotalSeconds:F1},{_cell.CurrentA:F4},{_cell.VoltageV + 0.002 * (_noise.NextDouble() - 0.5):F4},{_cell.TemperatureC:F1}\n"));
        }
    }
}
