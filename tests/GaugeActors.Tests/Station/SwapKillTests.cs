using GaugeActors.Simulation.Storage;
using static GaugeActors.SwapState;

namespace GaugeActors.Tests.Station;

public sealed class SwapKillTests
{
    [Theory]
    [InlineData(SwapOrder.InThenOut, false)]
    [InlineData(SwapOrder.InThenOut, true)]
    [InlineData(SwapOrder.OutThenIn, false)]
    [InlineData(SwapOrder.OutThenIn, true)]
    public async Task After_a_kill_at_any_write_the_swap_carries_on(SwapOrder order, bool isStored)
    {
        await using var kiosk = await new Kiosk().StartAsync();
        var writes = 0;
        while (IsKilledInSwap(kiosk, order, isStored ? JournalFault.AfterWrite : JournalFault.BeforeWrite, writes))
            writes++;
        Assert.InRange(writes, 10, 40);
    }

    [Fact]
    public async Task A_pack_taken_while_the_station_is_down_is_counted()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        kiosk.Put("E1");
        kiosk.Doors["R1"].TryOpen();
        kiosk.Restart(Hours(1), meanwhile: () => kiosk["R1"].Pull());
        kiosk.Run(Seconds(30));
        kiosk.AssertEnded(Completed);
    }

    [Fact]
    public async Task After_a_long_outage_no_bay_opens_and_the_pack_is_owed()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        kiosk["E1"].Insert(kiosk.NewPack());
        kiosk.Restart(Hours(1));
        kiosk.Steps.Clear();
        kiosk.Run(Minutes(1));
        kiosk.AssertEnded(TimedOut, owed: 1);
        Assert.All(kiosk.Steps, step => Assert.Empty(step.OpenBays));
    }

    [Fact]
    public async Task A_reservation_whose_end_was_not_stored_is_ended_again()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        kiosk.Station.Tell(new CancelSwap("s1"));
        kiosk.Rig.Store.Fault = () => kiosk.Swap.EndedAt is null ? JournalFault.None : JournalFault.BeforeWrite;
        kiosk.Run(Seconds(10));
        Assert.Equal(["R1"], kiosk.Reserved);
        kiosk.Rig.Store.Fault = () => JournalFault.None;
        kiosk.Run(Seconds(35));
        kiosk.AssertEnded(Cancelled);
    }

    // The customer follows the display, and repeats their request after the kill. Returns false if the swap ended before that write.
    private static bool IsKilledInSwap(Kiosk kiosk, SwapOrder order, JournalFault fault, int writes)
    {
        kiosk["E1"].Pull();
        kiosk["R1"].Insert(kiosk.NewPack(0.99));
        kiosk.Run(Seconds(10));
        kiosk.Steps.Clear();

        var (number, isKilled, moves) = (writes + 1, false, new List<SwapState>());
        var request = new RequestSwap($"s{number}") { Order = order };
        kiosk.Rig.Store.Fault = () =>
        {
            if (writes-- != 0)
                return JournalFault.None;
            isKilled = true;
            kiosk.Station.Halt();
            return fault;
        };

        kiosk.Station.Tell(request);
        for (var second = 0; second < 100 && !kiosk.Steps.Exists(step => step.Id == request.Id && step.EndedAt is not null); second++)
        {
            if (isKilled)
            {
                isKilled = false;
                Assert.Empty(kiosk.Unlocked);
                kiosk.Restart(Seconds(3));
                kiosk.Run(Seconds(8));
                kiosk.Station.Tell(request);
            }
            else if (kiosk.Unlocked.SingleOrDefault() is { } bay && kiosk[bay].Chip is null == (kiosk.Swap.State == AwaitingPackIn))
            {
                moves.Add(kiosk.Swap.State);
                kiosk.Reach(bay, kiosk[bay].Chip is null ? () => kiosk[bay].Insert(kiosk.NewPack()) : () => kiosk[bay].Pull());
            }

            kiosk.Run(Seconds(1));
        }

        kiosk.Rig.Store.Fault = () => JournalFault.None;
        kiosk.Restart(Seconds(3));
        kiosk.Run(Seconds(10));
        kiosk.AssertEnded(Completed);
        Assert.Equal(order == SwapOrder.InThenOut ? [AwaitingPackIn, AwaitingPackOut] : [AwaitingPackOut, AwaitingPackIn], moves);
        Assert.Equal((number, 1, 1), (kiosk.Swap.Number, kiosk.Swap.PacksIn.Count, kiosk.Swap.PacksOut.Count));
        return writes < 0;
    }
}
