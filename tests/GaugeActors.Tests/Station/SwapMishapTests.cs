using static GaugeActors.SwapState;

namespace GaugeActors.Tests.Station;

/// <summary>The stated outcome of each thing that a customer, a pack, a door or a bay can do wrong.</summary>
public sealed class SwapMishapTests
{
    [Theory]
    [InlineData("it is quarantined")]
    [InlineData("another pack has its id")]
    [InlineData("it has no identity")]
    [InlineData("it can't be read")]
    public async Task A_refused_pack_is_handed_back(string why)
    {
        await using var kiosk = await new Kiosk(chip: why == "it has no identity" ? "bq2018" : "bq26220", hasPresencePins: true).StartAsync(options => options.Swaps.RequireIdentity = true);
        var pack = why == "another pack has its id" ? kiosk["L"].Chip : kiosk.NewPack();
        if (why == "it is quarantined")
        {
            kiosk.Station.Tell(new QuarantinePack(kiosk.IdIn("L"), "Stolen"));
            pack = kiosk["L"].Pull();
        }

        kiosk.Request();
        kiosk.BusOf("E1").StuckAt = why == "it can't be read" ? 0xFF : null;
        kiosk.Put("E1", pack);
        kiosk.Run(Seconds(30));
        kiosk.AssertAwaits(Returning, "E1");
        kiosk.Take("E1");
        kiosk.AssertEnded(Refused);
        Assert.Equal([$"The pack in bay E1 was refused: {why}."], kiosk.Swap.Notes);
    }

    [Fact]
    public async Task A_customers_pack_with_an_alarm_is_kept_in_its_bay()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        var hot = kiosk.NewPack();
        ((Simulation.ModelCell)hot.Cell).SetTemperature(75);
        kiosk.Request();
        kiosk.Put("E1", hot);
        Assert.NotEmpty(kiosk.Station.Pack(kiosk.IdIn("E1"))!.Alarms);
        kiosk.AssertAwaits(AwaitingPackOut, "R1");
    }

    [Fact]
    public async Task A_customer_who_brings_nothing_times_out()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        kiosk.Run(Seconds(118));
        Assert.Equal(AwaitingPackIn, kiosk.Swap.State);
        kiosk.Run(Seconds(10));
        kiosk.AssertEnded(TimedOut);
    }

    [Fact]
    public async Task A_pack_that_is_not_collected_is_owed_and_the_next_request_only_settles_it()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        kiosk.Put("E1");
        kiosk.Run(Minutes(2.2));
        kiosk.AssertEnded(TimedOut, owed: 1);
        Assert.DoesNotContain(kiosk.Steps, step => step.State == Returning);

        kiosk.Restart(Hours(1));
        kiosk.Run(Seconds(10));
        Assert.Equal("Swap \"s1\" is another customer's.", kiosk.Refusal(new RequestSwap("s2") { Customer = "Ben", Settles = "s1" }));
        Assert.Equal(1, kiosk.Request("s2", packs: 2).Settles);
        kiosk.Take("R1");
        kiosk.AssertEnded(Completed);
        Assert.Equal("Swap \"s1\" left no packs owed.", kiosk.Refusal(new RequestSwap("s3") { Settles = "s1" }));
    }

    [Fact]
    public async Task Half_a_set_is_not_left_open_to_a_passer_by()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request(packs: 2);
        kiosk.Put("E1");
        kiosk.Run(Minutes(2.2));
        kiosk.AssertEnded(TimedOut, owed: 1);
        Assert.DoesNotContain(kiosk.Steps, step => step.State == Returning);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_customer_who_keeps_both_packs_gets_no_more_until_that_is_settled_or_written_off(bool isWrittenOff)
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request(order: SwapOrder.OutThenIn);
        kiosk.Take("R1");
        kiosk.Run(Minutes(2.2));
        kiosk.AssertEnded(TimedOut, owed: -1);

        if (isWrittenOff)
            Assert.Equal(1, kiosk.Station.Ask<SwapStatus>(new CancelSwap("s1")).Settles);
        kiosk.Request("s2");
        kiosk.Put(kiosk.Swap.OpenBays[0]);
        Assert.Equal(isWrittenOff ? (AwaitingPackOut, 1) : (Completed, 0), (kiosk.Swap.State, kiosk.Swap.Owed));
    }

    [Fact]
    public async Task Cancelling_gives_the_customer_their_own_pack_back()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        kiosk.Put("E1");
        kiosk.Station.Tell(new CancelSwap("s1"));
        Assert.Empty(kiosk.Unlocked);
        kiosk.Run(Seconds(8));
        kiosk.AssertAwaits(Returning, "E1");
        kiosk.Take("E1");
        kiosk.AssertEnded(Cancelled);
        Assert.Equal(kiosk.Swap.PacksIn, kiosk.Swap.Returned);
    }

    [Fact]
    public async Task Pulling_the_ready_pack_and_cancelling_at_once_does_not_win_two()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        kiosk.Put("E1");
        kiosk.Reach("R1", () =>
        {
            kiosk["R1"].Pull();
            kiosk.Station.Tell(new CancelSwap("s1"));
        });
        kiosk.AssertEnded(Completed);
    }

    [Fact]
    public async Task A_pack_that_is_shown_and_snatched_back_is_not_accepted()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        kiosk.Reach("E1", () =>
        {
            kiosk["E1"].Insert(kiosk.NewPack());
            kiosk.Run(Seconds(10));
            kiosk["E1"].Pull();
        });
        kiosk.AssertAwaits(AwaitingPackIn, "E1");
        Assert.Empty(kiosk.Swap.PacksIn);
    }

    [Fact]
    public async Task The_wrong_pack_pulled_is_the_one_that_the_customer_gets()
    {
        await using var kiosk = await new Kiosk(hasLocks: false).StartAsync();
        var wrong = kiosk.IdIn("L");
        kiosk.Request();
        kiosk.Put("E2");
        kiosk.Take("L");
        kiosk.AssertEnded(Completed);
        Assert.Equal(wrong, Assert.Single(kiosk.Swap.PacksOut).PackId);
        Assert.Contains("The pack in bay L was pulled, which was not the one offered.", kiosk.Swap.Notes);
    }

    [Fact]
    public async Task A_pack_taken_before_it_is_offered_is_not_followed_by_a_second()
    {
        await using var kiosk = await new Kiosk(hasLocks: false).StartAsync();
        kiosk.Request();
        kiosk.Take("R1");
        kiosk.Put("E1");
        kiosk.AssertEnded(Completed);
        Assert.DoesNotContain(kiosk.Steps, step => step.State == AwaitingPackOut);
    }

    [Fact]
    public async Task A_door_that_does_not_open_is_passed_over_for_another()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        (kiosk.Doors["E1"].IsJammed, kiosk.Doors["R1"].IsJammed) = (true, true);
        kiosk.Request();
        kiosk.Run(Seconds(31));
        kiosk.AssertAwaits(AwaitingPackIn, "E2");
        kiosk.Put("E2");
        kiosk.Run(Seconds(40));
        kiosk.AssertAwaits(AwaitingPackOut, "R2");
        kiosk.Take("R2");
        kiosk.AssertEnded(Completed);
        Assert.Equal(["The door of bay E1 did not open.", "The door of bay R1 did not open."], kiosk.Swap.Notes);
    }

    [Fact]
    public async Task A_door_that_is_left_open_on_a_pack_needs_an_operator()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        kiosk.Put("E1");
        kiosk.Doors["R1"].TryOpen();
        kiosk.Run(Minutes(3));
        kiosk.AssertEnded(Unresolved, owed: 1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_held_pack_that_falls_into_alarm_is_locked_in_and_another_is_given(bool wasUnlocked)
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        if (wasUnlocked)
            kiosk.Put("E1");
        kiosk.Overheat("R1");
        kiosk.Run(Seconds(29));
        if (!wasUnlocked)
            kiosk.Put("E1");
        kiosk.AssertAwaits(AwaitingPackOut, "R2");
        Assert.Equal(["R2"], kiosk.Reserved);
        kiosk.Take("R2");
        kiosk.AssertEnded(Completed);
    }

    [Fact]
    public async Task If_no_other_is_ready_the_customer_gets_their_own_back()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        kiosk.Put("E1");
        Array.ForEach(["R1", "R2", "R3"], kiosk.Overheat);
        kiosk.Run(Seconds(40));
        kiosk.AssertAwaits(Returning, "E1");
        kiosk.Take("E1");
        kiosk.AssertEnded(Refused);
    }

    [Fact]
    public async Task A_held_pack_whose_bay_fails_before_it_is_unlocked_is_replaced()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        kiosk.BusOf("R1").IsBroken = true;
        kiosk.Put("E1");
        kiosk.Run(Seconds(20));
        kiosk.AssertAwaits(AwaitingPackOut, "R2");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_unlocked_bay_that_fails_or_falls_silent_needs_an_operator(bool isSilent)
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        kiosk.Put("E1");
        (kiosk.BusOf("R1").IsBroken, kiosk.BusOf("R1").StuckAt) = (!isSilent, isSilent ? 0xFF : null);
        kiosk.Run(Minutes(3));
        kiosk.AssertAwaits(Unresolved);
        Assert.Empty(kiosk.Swap.PacksOut);
        Assert.DoesNotContain(kiosk.Steps, step => step.OpenBays.Contains("R2"));
    }
}
