using Akka.TestKit.Xunit2;
using GaugeActors.Buses;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Runtime;

public sealed class ReadingBatchTests : TestKit
{
    private readonly VirtualClock _clock = new();
    private readonly ReadingBatch _batch;

    public ReadingBatchTests() => _batch = new ReadingBatch(_clock, Minutes(1));

    [Fact]
    public void Readings_wait_until_the_last_bus_has_finished()
    {
        _batch.SetBusy("quick", true);
        _batch.SetBusy("slow", true);
        _batch.Send(TestActor, "reading");
        _batch.SetBusy("quick", false);
        TestActor.Tell("still waiting", TestActor);
        _batch.SetBusy("slow", false);
        Assert.Equal(["still waiting", "reading"], ReceiveN(2));
    }

    [Fact]
    public void A_hung_bus_holds_the_others_up_once_for_five_seconds()
    {
        _batch.SetBusy("hung", true);
        _batch.Send(TestActor, "first");
        _clock.Advance(Seconds(4.9));
        TestActor.Tell("still waiting", TestActor);
        _clock.Advance(Seconds(0.1));
        _batch.Send(TestActor, "second");
        Assert.Equal(["still waiting", "first", "second"], ReceiveN(3));
    }

    [Fact]
    public async Task A_pack_that_is_put_in_later_updates_together_with_the_others()
    {
        await using var bench = await new Bench().StartAsync();
        bench.Run(Seconds(25));
        bench.SpareBay.Insert(new ModelCell(bench.Clock));
        bench.Run(Seconds(110));
        Assert.Equal([bench.Clock.GetUtcNow() - Seconds(15), bench.Clock.GetUtcNow() - Seconds(15)], bench.Station.Packs.Select(pack => pack.MeasuredAt));
    }
}
