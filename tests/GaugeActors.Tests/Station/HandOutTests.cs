using GaugeActors.Simulation;

namespace GaugeActors.Tests.Station;

public sealed class HandOutTests : IAsyncLifetime
{
    private readonly Bench _bench = new(charge: 0.9);

    public async Task InitializeAsync()
    {
        _bench.SpareBay.Insert(new ModelCell(_bench.Clock, charge: 0.99));
        _bench.Rig.AddBay("A3", _bench.Bus, "bq26220").Insert(new ModelCell(_bench.Clock, charge: 0.4));
        (await _bench.StartAsync()).Run(Minutes(2));
    }

    public async Task DisposeAsync() => await _bench.DisposeAsync();

    [Fact]
    public void Ready_packs_are_ranked_by_usable_energy_less_their_margin()
    {
        var (light, heavy) = (Rank(0.4), Rank(6));
        Assert.Equal(["A2", "A1"], light.Select(offer => offer.Bay));
        Assert.InRange(light[0].UsableWh, 7, 7.8);
        Assert.InRange(light[0].MarginWh, 1.9, 2.9);
        Assert.True(heavy[0].UsableWh < light[0].UsableWh);
    }

    [Fact]
    public void A_fuller_pack_that_is_less_sure_comes_second()
    {
        var doubted = _bench.Station.Packs[1];
        _bench.Station.Ask<PackAnswer>(new SetCharge(_bench.Station.Packs[0].Id, doubted.SocPercent!.Value - 0.5));
        var offers = Rank(0.4);
        Assert.Equal(["A1", "A2"], offers.Select(offer => offer.Bay));
        Assert.True(offers[0].UsableWh < offers[1].UsableWh);
    }

    [Fact]
    public void Callers_who_ask_at_once_never_get_the_same_pack()
    {
        var answers = _bench.Station.AskAll([.. Enumerable.Range(0, 20).Select(caller => new ReservePack(1) { Holder = $"caller {caller}" })]);
        Assert.Equal(["A1", "A2"], answers.OfType<Reservation>().Select(held => held.Bay).Order());
        Assert.Equal(18, answers.OfType<Refusal>().Count(refusal => refusal.Reason == "No pack is ready."));
    }

    [Fact]
    public async Task A_reservation_survives_a_crash_and_then_expires_on_time()
    {
        var held = _bench.Station.Ask<Reservation>(new ReservePack(1) { Holder = "Ada", Duration = Minutes(30) });
        _bench.Run(Minutes(10));
        await _bench.Station.CrashAsync();
        (await _bench.StartAsync()).Run(Minutes(19.9));
        Assert.Equal((held.ExpiresAt, "Ada"), (_bench.Station.Pack(held.PackId)!.ReservedUntil, _bench.Station.Pack(held.PackId)!.ReservedFor));
        Assert.Equal("A1", Assert.Single(Rank(1)).Bay);

        _bench.Run(Minutes(0.1));
        Assert.Equal(2, Rank(1).Count);
        Assert.Equal("Its reservation expired.", _bench.Notable(held.PackId)[0].Text);
    }

    [Fact]
    public void Only_its_token_cancels_a_reservation_and_pulling_the_pack_ends_one()
    {
        var held = _bench.Station.Ask<Reservation>(new ReservePack(1));
        Assert.Equal(RefusalKind.Conflict, _bench.Station.Ask<Refusal>(new CancelReservation(held.PackId, "guess")).Kind);
        Assert.True(_bench.Station.Ask<PackAnswer>(new CancelReservation(held.PackId, held.Token)).Pack!.IsReady);

        _bench.Station.Ask<Reservation>(new ReservePack(1) { PackId = held.PackId });
        _bench.SpareBay.Pull();
        _bench.Run(Seconds(10));
        Assert.Null(_bench.Station.Pack(held.PackId)!.ReservedUntil);
    }

    [Fact]
    public void Stale_and_quarantined_packs_are_not_offered()
    {
        _bench.Station.Ask<PackAnswer>(new QuarantinePack(_bench.Station.Packs[1].Id, "Dropped"));
        Assert.Equal("A1", Assert.Single(Rank(1)).Bay);
        _bench.Bus.IsBroken = true;
        _bench.Run(Seconds(3));
        Assert.Empty(Rank(1));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    public void A_load_that_is_no_current_is_refused(double loadA) => Assert.Equal(RefusalKind.Invalid, _bench.Station.Ask<Refusal>(new RankPacks(loadA)).Kind);

    [Fact]
    public void OCPP_data_has_only_its_own_fields_and_leaves_stale_packs_out()
    {
        var packs = _bench.Station.Packs;
        var data = BatteryData.Of(_bench.Station.Bays, [packs[1] with { Id = new string('x', 80), SocPercent = 81.26, CapacityHealthPercent = 104 }, packs[2] with { Stale = true }]);
        Assert.Matches("""^\[\{"evseId":2,"serialNumber":"x{41}~[0-9a-f]{8}","soC":81.3,"soH":100}]$""", System.Text.Json.JsonSerializer.Serialize(data));
    }

    private IReadOnlyList<Offer> Rank(double loadA) => _bench.Station.Ask<OffersAnswer>(new RankPacks(loadA)).Offers;
}
