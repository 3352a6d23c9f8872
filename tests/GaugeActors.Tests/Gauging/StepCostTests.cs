using GaugeActors.Benchmarks.Performance;
using GaugeActors.Gauging;
using GaugeActors.Storage;

namespace GaugeActors.Tests.Gauging;

public class StepCostTests
{
    [Fact]
    public void A_model_step_allocates_little_more_than_its_new_state() =>
        Assert.InRange(ModelStep.Run(new Gauge(LiveSystem.Cell), ModelStep.Record(5000)).Bytes, 1, 2000);

    [Fact]
    public void No_task_changes_the_state_that_it_is_given()
    {
        var (gauge, samples) = (new Gauge(LiveSystem.Cell), ModelStep.Record(600));
        var state = gauge.Initialise(samples[0]).State;
        foreach (var sample in samples)
        {
            var before = GaugeSerializer.Write(state);
            gauge.SelfDischarge(state, hours: 6);
            gauge.Update(state, sample with { ChargedAh = 0, DischargedAh = 0 });
            var next = gauge.Update(state, sample).State;
            Assert.Equal(before, GaugeSerializer.Write(state));
            state = next;
        }
    }

    [Fact]
    public void A_guess_does_not_change_which_root_is_found()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 2000; trial++)
        {
            var (root, steepness, guess) = (1.4 * random.NextDouble() - 0.2, 30 * random.NextDouble() + 0.1, 1.4 * random.NextDouble() - 0.2);
            var found = Arithmetic.RisingRoot((root, steepness), static (curve, x) => Math.Exp(curve.steepness * (x - curve.root)) - 1, 0, 1, near: guess);
            Assert.Equal(Arithmetic.RisingRoot(x => x - root, 0, 1), found);
            Assert.Equal(Math.Clamp(root, 0, 1), found, 1.0 / 8192);
        }
    }
}
