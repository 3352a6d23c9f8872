using System.Globalization;
using System.Text;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Cli;

public class SampleLogTests
{
    [Fact]
    public void The_sample_log_is_what_the_simulator_gives()
    {
        var clock = new VirtualClock();
        var cell = new ModelCell(clock, charge: 0.55);
        cell.Fade(0.93);
        cell.Follow(new Routine(LoadA: 1, ChargeA: 1, Rest: Minutes(30)));

        var log = new StringBuilder("# Simulated, not measured: a 2 Ah cell at 93 % of its design capacity, cycled at 1 A.\ntime_s,current_a,voltage_v,temperature_c\n");
        for (var last = cell.Charge; clock.Elapsed <= Hours(12); clock.Advance(Seconds(30)))
        {
            cell.CatchUp();
            var amps = Math.Round((cell.Charge - last) * cell.CapacityAh * 120, 4) + 0.0;
            log.Append(CultureInfo.InvariantCulture, $"{clock.Elapsed.TotalSeconds},{amps},{cell.VoltageV:F4},{cell.TemperatureC}\n");
            last = cell.Charge;
        }

        File.WriteAllText(Path.Combine(AppContext.BaseDirectory, "simulated-cycles.csv"), log.ToString());
        Assert.Equal(File.ReadAllText(Repository.File("docs/samples/simulated-cycles.csv")), log.ToString());
    }
}
