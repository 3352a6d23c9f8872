using GaugeActors.Buses;
using GaugeActors.Devices;

namespace GaugeActors.Tests.Runtime;

public class BusQueueTests
{
    [Fact]
    public void Readings_go_before_probes_and_retries_but_do_not_starve_them()
    {
        var queue = new BusQueue();
        queue.Add(new Work("probe") { IsProbe = true });
        queue.Add(new Work("retry") { Retries = 1 });
        foreach (var bay in "ABCDE")
            queue.Add(new Work($"{bay}"));

        Assert.Equal(["A", "B", "probe", "C", "D", "retry", "E"], Enumerable.Range(0, queue.Count).Select(_ => queue.Take().Bay).ToList());
    }

    private sealed class Work(string bay) : Transaction(bay)
    {
        public override void Run(IBusPort port) => throw new NotSupportedException();

        public override void Complete() => throw new NotSupportedException();

        public override void Fail(Exception error) => throw new NotSupportedException();
    }
}
