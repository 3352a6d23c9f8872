using Akka.Actor;
using GaugeActors.Hub;
using GaugeActors.Hub.Ledger;
using GaugeActors.Hub.Queries;
using GaugeActors.Hub.Storage;
using GaugeActors.Hub.Writing;
using GaugeActors.Simulation;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Benchmarks.Chaos.Fleet;

/// <summary>One seed: packs travel among three stations, whose real uplinks talk to a real hub. Once all have synced, the hub is held to the chips.</summary>
internal sealed partial class FleetTrial
{
    public const int FirstSeed = 1_000_000;

    private const int Steps = 120;

    private static readonly string[] CounterChips = ["bq26220", "bq2019", "bq26200", "bq2023"];

    // Time for a station to notice that a pack has come or gone.
    private static readonly TimeSpan Noticing = TimeSpan.FromMinutes(6);

    private readonly VirtualClock _clock = new();
    private readonly Random _random;
    private readonly Diary _diary;
    private readonly Site[] _sites;
    private readonly Traveller[] _packs;
    private readonly HoldOrders _orders;
    private readonly HubNode _hub;
    private readonly FaultyLink _link;
    private int _step;

    private FleetTrial(int seed, HubDatabase database, IActorRef writer, Func<Upload, Upload>? spoil)
    {
        (_random, _diary, _hub) = (new Random(seed), new Diary(_clock), new HubNode(new HubOptions { Clock = _clock }, database, writer, isSharded: false));
        (_orders, _link) = (new HoldOrders(_diary), new FaultyLink(_hub, _random, _diary, spoil));

        // A BMS is polled every 2 s, which makes its schedules slow.
        var (counterChip, polledChip) = (CounterChips[seed % CounterChips.Length], seed % 25 == 24 ? "pylontech" : "sbs");
        _sites = [.. ((string[])["north", "east", "south"]).Select(name => new Site(name, _clock, _random.Next(), counterChip, polledChip))];
        _packs = [.. Enumerable.Range(1, 6).Select(serial => MakePack(serial <= 4 ? counterChip : polledChip, serial))];
    }

    /// <param name="seed">Decides the schedule.</param>
    /// <param name="spoil">Changes each upload on its way, to show that the checks can fail.</param>
    public static async Task<Diary> RunAsync(int seed, Func<Upload, Upload>? spoil = null)
    {
        var folder = Directory.CreateTempSubdirectory("gaugeactors-hub");
        try
        {
            using var database = HubDatabase.Open(null, folder.FullName);
            using var system = ActorSystem.Create("hub", "akka { loglevel = off, stdout-loglevel = off, coordinated-shutdown.run-by-clr-shutdown-hook = off }");
            return await new FleetTrial(seed, database, system.ActorOf(StayWriter.Props(database)), spoil).RunAsync();
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private async Task<Diary> RunAsync()
    {
        foreach (var site in _sites)
        {
            (site.Clock.Error, site.IsCutOff, site.FaultShare) = (ClockError(), _random.Next(2) == 0, Any([0, 0.1, 0.3]));
            await site.StartAsync();
        }

        try
        {
            Meet();
            while (_step < Steps)
            {
                await TakeStepAsync();
                Pass(TimeSpan.FromMinutes(0.01 + _random.NextDouble() * Any([1, 10, 20])));
                foreach (var site in _sites.Where(site => site.IsUp && !site.IsCutOff))
                    await SyncAsync(site, isWhole: _random.Next(4) == 0);
            }

            await HealAsync();
            Array.ForEach(_packs, Check);
        }
        catch (Exception error) when (error is SimulationException or TimeoutException)
        {
            _diary.Check("every station answers, and no chip is misused", false, () => error.Message);
        }
        finally
        {
            await Task.WhenAll(_sites.Select(site => site.Station.CrashAsync()));
        }

        return _diary;
    }

    // Counters start anywhere, and often just short of a wrap.
    private Traveller MakePack(string kind, int serial)
    {
        int Counts() => _random.Next(3) switch { 0 => 0, 1 => _random.Next(Traveller.CounterRange), _ => Traveller.CounterRange - _random.Next(1, 8000) };
        var chip = SimulatedChip.Create(kind, new ModelCell(_clock, charge: 0.4 + 0.5 * _random.NextDouble()), (uint)serial, SimulatedRig.SenseMilliohms);
        if (chip is SimulatedMonitor monitor)
            monitor.Counts = (Counts(), Counts());
        return new Traveller(chip);
    }

    // Each pack is first read at rest, so its chip's whole count is the fleet's to account for. Every backup has that reading.
    private void Meet()
    {
        foreach (var pack in _packs)
        {
            Insert(pack);
            pack.Cell.Rest();
            pack.NoteClear(_step);
        }

        Pass(Noticing);
        foreach (var pack in _packs)
        {
            var (site, bay) = pack.Place!.Value;
            pack.Id = site.Station.Packs.Single(shown => shown.Bay == bay.Name).Id;
            pack.WasRead(site, _step);
        }

        foreach (var site in _sites)
        {
            site.Rig.Store.ReadingStored += (id, _, _) => Array.Find(_packs, pack => pack.Id == id)?.WasRead(site, _step);
            BackUp(site);
        }
    }

    // A step is an action, then some time, and then the syncs.
    private void Pass(TimeSpan time)
    {
        _step++;
        var until = _clock.Elapsed + time;
        do
            Array.ForEach(_sites, site => site.Station.Settle());
        while (_clock.FireNextTimers(until));

        foreach (var pack in _packs)
        {
            if (pack.NoteClear(_step))
                _diary.Did("counters cleared by a station", pack.Id);
            if (pack.Cell is { Charge: < 0.35, CurrentA: < 0 })
                pack.Cell.Rest();
        }
    }

    private async Task SyncAsync(Site site, bool isWhole)
    {
        try
        {
            var uplink = await site.UplinkAsync(_link.SendAsync);
            await (isWhole ? uplink.SyncNowAsync() : uplink.SyncDueAsync(hubHasNews: _hub.Database.Read(HoldStore.Changes) > uplink.HoldsAfter));
            site.SyncedAt = isWhole ? _step : site.SyncedAt;
        }
        catch (IOException)
        {
            _diary.Count("link: sync failed");
        }
    }

    private async Task HealAsync()
    {
        Array.ForEach(_sites, Boot);
        Pass(Noticing);
        foreach (var pack in _packs)
        {
            if (pack.Place is null)
                Insert(pack);
            pack.Cell.Rest();
        }

        Pass(2 * Noticing);
        foreach (var site in _sites.OrderBy(_ => _random.Next()).ToList())
        {
            (site.IsCutOff, site.FaultShare) = (false, 0);
            await SyncAsync(site, isWhole: true);
        }

        while (_link.HasLateUploads)
            await _link.DeliverLateAsync();

        // This brings each the others' holds. It sends no stay again, so a late upload that did harm is not made good.
        foreach (var site in _sites)
            await (await site.UplinkAsync(_link.SendAsync)).SyncDueAsync(hubHasNews: true);
    }

    private void Check(Traveller pack)
    {
        var (shown, stays) = _hub.Database.Read(session => (PackQueries.Find(session, pack.Id, _hub.NowMs), StayStore.StaysOf(session, pack.Id)));
        var (total, afresh) = (new Totals(shown?.ChargedAh ?? 0, shown?.DischargedAh ?? 0), PackLedger.Of(stays));
        stays.ForEach(stay => _diary.Count(stay.IsTimeSure ? "stay: timed by the hub's clock" : "stay: timed by its station's wall clock only"));
        if (pack.HasCounters)
            CheckAgainstChip(pack, total, stays);
        else
            CheckAgainstStations(pack, total);

        _diary.Check("the order of arrival does not matter", total.Matches(new Totals(afresh.ChargedAh, afresh.DischargedAh)), () => $"{pack.Id} has {total}");
        _diary.Check("no pack is taken for two", afresh.TwinAtMs == 0, () => pack.Id);
        var standing = HubHolds(pack);
        _orders.Check(pack.Id, standing);
        foreach (var site in _sites)
        {
            var holds = site.Holds(pack.Id);
            _diary.Check("every station has the hub's holds", holds.Order().SequenceEqual(standing.Order()), () => $"{site.Name} has [{string.Join(", ", holds)}] for {pack.Id}, and the hub [{string.Join(", ", standing)}]");
        }
    }

    private void CheckAgainstChip(Traveller pack, Totals total, List<StayReport> stays)
    {
        var truth = pack.Counted;
        string Detail() => $"{pack.Chip.Name} {pack.Id} counted {truth}, and the hub has {total}, from{string.Concat(PackLedger.Counted(stays).Select(Describe))}";
        if (pack.HasLostAClear || pack.HasRunFarUnread)
        {
            var outcome = total.Matches(truth) ? "exact" : total.IsAtMost(truth) ? "short" : "over";
            _diary.Count($"outcome: {(pack.HasLostAClear ? "a clear was on a lost disk" : "a counter ran far unread")}, and the total is {outcome}");
            _diary.Check("what is lost is left out, and nothing is counted twice", total.IsAtMost(truth), Detail);
        }
        else
        {
            _diary.Check("the hub's totals are the chip's", total.Matches(truth), Detail);
        }

        static string Describe(StayReport stay) =>
            $"\n      {stay.Station} {DateTimeOffset.FromUnixTimeMilliseconds(stay.StartedAtMs):MM-dd HH:mm}{(stay.IsTimeSure ? "" : "?")} {stay.Counters?.First.Charge}/{stay.Counters?.First.Discharge}"
            + $" to {stay.Counters?.Last.Charge}/{stay.Counters?.Last.Discharge}{(stay.Counters?.MayBeCleared == true ? " and a clear" : "")}: {new Totals(stay.ChargedAh, stay.DischargedAh)}";
    }

    private void CheckAgainstStations(Traveller pack, Totals total)
    {
        var counted = _sites.Aggregate(default(Totals), (sum, site) => sum + site.Counted(pack.Id));
        var (least, most) = (counted + pack.CountedOnLostDisks.Sent, counted + pack.CountedOnLostDisks.All);
        _diary.Check(
            least.Matches(most) ? "with no counters, the hub's totals are the stations'" : "with no counters, the hub lacks at most what a lost disk had not sent",
            least.IsAtMost(total) && total.IsAtMost(most),
            () => $"the hub has {total} for {pack.Id}, and the stations counted from {least} to {most}");
    }

    private List<string> HubHolds(Traveller pack) => [.. _hub.Database.Read(session => HoldStore.Of(session, pack.Id)).Where(hold => !hold.IsReleased).Select(hold => hold.Reason)];

    private T Any<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];
}
