using GaugeActors.Gauging;

namespace GaugeActors.Tests.Gauging;

public class FollowingTests
{
    [Theory]
    [InlineData(GaugingMethod.Count)]
    [InlineData(GaugingMethod.Model)]
    public void A_pack_that_moves_from_a_chips_own_gauge_to_ours_starts_as_a_new_one_does(GaugingMethod method)
    {
        var (gauge, sample) = (new Gauge(GaugeRun.Plain with { Method = method }), new Sample { VoltageV = 3.9, TemperatureC = 25 });
        var followed = gauge.Follow(new(), sample, new Estimate { RemainingAh = 1.4, FullAh = 2 }, isFull: false, isEmpty: false).State;

        var estimate = gauge.Update(gauge.Forget(followed), sample).State.Estimate!;

        Assert.InRange(estimate.SocPercent, 60, 85);
        Assert.Equal(gauge.Initialise(sample).State.Estimate, estimate);
    }
}
