using static GaugeActors.SwapState;

namespace GaugeActors.Tests.Station;

/// <summary>Swaps that go as they should, and requests that start none.</summary>
public sealed class SwapTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_pack_goes_in_and_the_best_ready_one_comes_out(bool hasLocks)
    {
        await using var kiosk = await new Kiosk(hasLocks).StartAsync();
        var best = kiosk.IdIn("R1");
        Assert.Equal(Authorised, kiosk.Request().State);
        kiosk.AssertAwaits(AwaitingPackIn, "E1");
        Assert.Equal(["R1"], kiosk.Reserved);

        kiosk.Put("E1");
        kiosk.AssertAwaits(AwaitingPackOut, "R1");
        kiosk.Take("R1");
        kiosk.AssertEnded(Completed);

        var (taken, given) = (Assert.Single(kiosk.Swap.PacksIn), Assert.Single(kiosk.Swap.PacksOut));
        Assert.Equal((kiosk.IdIn("E1"), best, "Ada"), (taken.PackId, given.PackId, kiosk.Swap.Customer));
        Assert.Equal(30, taken.SocPercent!.Value, taken.MarginPercent!.Value);
        Assert.Equal(99, given.SocPercent!.Value, given.MarginPercent!.Value);
        Assert.Empty(kiosk.Swap.Notes);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task In_the_other_order_the_customers_pack_goes_into_the_bay_that_they_emptied(bool hasLocks)
    {
        await using var kiosk = await new Kiosk(hasLocks).StartAsync();
        kiosk.Request(order: SwapOrder.OutThenIn);
        kiosk.AssertAwaits(AwaitingPackOut, "R1");
        kiosk.Take("R1");
        kiosk.AssertAwaits(AwaitingPackIn, "R1");
        kiosk.Put("R1");
        kiosk.AssertEnded(Completed);
    }

    [Fact]
    public async Task A_customer_may_exchange_the_packs_in_one_move()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request(order: SwapOrder.OutThenIn);
        kiosk.Reach("R1", () => kiosk["R1"].Insert(kiosk.NewPack()));
        kiosk.AssertEnded(Completed);
        Assert.Equal(kiosk.IdIn("R1"), Assert.Single(kiosk.Swap.PacksIn).PackId);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task No_pack_of_a_set_comes_out_until_all_are_in(bool hasLocks)
    {
        await using var kiosk = await new Kiosk(hasLocks).StartAsync();
        kiosk.Request(packs: 2);
        kiosk.Put("E2");
        kiosk.AssertAwaits(AwaitingPackIn, "E1", "E2");
        kiosk.Put("E1");
        kiosk.AssertAwaits(AwaitingPackOut, "R1", "R2");
        kiosk.Take("R2");
        kiosk.Take("R1");
        kiosk.AssertEnded(Completed);
        Assert.Equal((2, 2), (kiosk.Swap.PacksIn.Count, kiosk.Swap.PacksOut.Count));
    }

    [Fact]
    public async Task A_repeated_request_is_the_same_swap_even_after_a_restart()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        kiosk.Request();
        Assert.Equal((1, AwaitingPackIn), (kiosk.Request().Number, kiosk.Request().State));
        Assert.Equal("Another swap is running.", kiosk.Refusal(new RequestSwap("s2")));
        Assert.Equal("Swap \"s1\" is another customer's.", kiosk.Refusal(new RequestSwap("s1") { Customer = "Ben" }));
        kiosk.Put("E1");
        kiosk.Take("R1");

        kiosk.Restart(Minutes(5));
        Assert.Equal((1, Completed), (kiosk.Request().Number, kiosk.Request().State));
        kiosk.AssertEnded(Completed);
    }

    [Fact]
    public async Task A_request_that_the_station_cannot_serve_opens_nothing()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        Assert.Equal("4 ready packs are needed, and there are 3.", kiosk.Refusal(new RequestSwap("s1") { Packs = 4 }));
        Assert.Equal("3 empty bays are needed, and there are 2.", kiosk.Refusal(new RequestSwap("s1") { Packs = 3 }));
        Assert.Equal("Expected 1 to 16 packs, found 0.", kiosk.Refusal(new RequestSwap("s1") { Packs = 0 }));
        Array.ForEach(["R1", "R2", "R3"], bay => kiosk.Station.Tell(new QuarantinePack(kiosk.IdIn(bay), "Recalled")));
        Assert.Equal("No pack is ready.", kiosk.Refusal(new RequestSwap("s1")));
        Assert.Empty(kiosk.Unlocked);
        Assert.Empty(kiosk.Steps);
    }

    [Fact]
    public async Task The_hosts_own_check_decides_who_may_swap()
    {
        await using var kiosk = await new Kiosk().StartAsync(options => options.Swaps.Authorise = (request, _) => request.Customer switch
        {
            "Ada" => Task.FromResult<string?>(null),
            "Ben" => Task.FromResult<string?>("the card is blocked"),
            _ => throw new IOException("The list can't be read."),
        });
        Assert.Equal("The swap is not authorised: the card is blocked.", kiosk.Refusal(new RequestSwap("s1") { Customer = "Ben" }));
        Assert.Equal("The swap is not authorised: the check failed.", kiosk.Refusal(new RequestSwap("s1") { Customer = "Cy" }));
        Assert.Empty(kiosk.Steps);
        kiosk.Request();
        kiosk.AssertAwaits(AwaitingPackIn, "E1");
    }

    [Fact]
    public async Task Pages_reach_back_past_the_thousand_swaps_at_hand()
    {
        await using var kiosk = await new Kiosk().StartAsync();
        for (var number = 1; number <= 1030; number++)
            kiosk.Station.AskAll([new RequestSwap($"s{number}"), new CancelSwap($"s{number}")]);
        kiosk.Restart(Seconds(1));

        var ids = new List<string>();
        for (long? before = long.MaxValue; before is not null;)
        {
            var page = kiosk.Station.Ask<SwapPage>(new GetSwaps { Before = before, Limit = 17 });
            ids.AddRange(page.Swaps.Select(swap => swap.Id));
            before = page.Next;
        }

        Assert.Equal(Enumerable.Range(1, 1030).Reverse().Select(number => $"s{number}"), ids);
        Assert.Equal(RefusalKind.NotFound, kiosk.Station.Ask<Refusal>(new GetSwap("s30")).Kind);
        Assert.Equal(31, kiosk.Station.Ask<SwapStatus>(new GetSwap("s31")).Number);
    }

    [Fact]
    public async Task A_swap_carries_on_from_a_SQLite_journal()
    {
        using var folder = new TempFolder();
        await using var kiosk = await new Kiosk().StartAsync(folder: folder.Path);
        kiosk.Request();
        kiosk.Put("E1");
        await kiosk.Station.CrashAsync();
        await kiosk.StartAsync(folder: folder.Path);
        kiosk.Take("R1");
        kiosk.AssertEnded(Completed);
    }

    [Theory]
    [InlineData("bq2018", false)]
    [InlineData("ina228", true)]
    public async Task Packs_with_no_identity_are_swapped_under_provisional_ids(string chip, bool hasPresencePins)
    {
        await using var kiosk = await new Kiosk(chip: chip, hasPresencePins: hasPresencePins).StartAsync();
        kiosk.Request();
        kiosk.Put("E1");
        kiosk.Take("R1");
        kiosk.AssertEnded(Completed);
        Assert.StartsWith("bay-E1", Assert.Single(kiosk.Swap.PacksIn).PackId);
    }

    [Fact]
    public async Task Naming_a_pack_during_its_swap_is_not_taken_for_pulling_it()
    {
        await using var kiosk = await new Kiosk(hasLocks: false, "bq2018").StartAsync();
        kiosk.Request();
        kiosk.Put("E1");
        kiosk.Station.Ask<Akka.Done>(new NamePack("E1", "P7"));
        kiosk.Run(Seconds(20));
        kiosk.Take("R1");
        kiosk.AssertEnded(Completed);
        Assert.Empty(kiosk.Swap.Returned);
    }
}
