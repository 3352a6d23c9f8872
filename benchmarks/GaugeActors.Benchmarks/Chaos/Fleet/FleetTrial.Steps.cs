namespace GaugeActors.Benchmarks.Chaos.Fleet;

// What can happen to a fleet.
internal sealed partial class FleetTrial
{
    private async Task TakeStepAsync()
    {
        foreach (var down in _sites.Where(site => !site.IsUp && _random.Next(3) == 0))
            Boot(down);
        if (_link.HasLateUploads && _random.Next(4) == 0)
            await _link.DeliverLateAsync();

        Move(Any(_packs));
        var (site, pack) = (Any(_sites), Any(_packs));
        (int Weight, Action Take)[] steps =
        [
            (8, () => ChangeLoad(pack)),
            (8, () => CutOrMend(site)),
            (6, () => Kill(site)),
            (3, () => SetClock(site)),
            (3, () => BackUp(site)),
            (1, () => Restore(site)),
            (2, () => Quarantine(pack, site)),
            (2, () => Release(pack, site)),
            (1, () => Quarantine(pack, site: null)),
            (1, () => Release(pack, site: null)),
        ];
        Any([.. steps.SelectMany(step => Enumerable.Repeat(step.Take, step.Weight))])();
    }

    private void Move(Traveller pack)
    {
        if (pack.Place is var (site, bay))
        {
            _diary.Did("pack taken", $"{pack.Id} from {site.Name}");
            bay.Pull();
            (pack.Place, pack.LeftAt) = (null, _clock.Elapsed);
            ChangeLoad(pack);
        }
        else if (_clock.Elapsed - pack.LeftAt >= Noticing)
        {
            Insert(pack);
        }
    }

    private void Insert(Traveller pack)
    {
        var (site, bay) = Any([.. _sites.SelectMany(site => site.Rig.Bays.Where(bay => bay.Chip is null && bay.Options.Chip == pack.Chip.Name).Select(bay => (site, bay)))]);
        _diary.Did(site.IsUp ? "pack put in" : "pack put in a station that is off", $"{pack.Id} at {site.Name} {bay.Name}");
        bay.Insert(pack.Chip);
        pack.Place = (site, bay);
        ChangeLoad(pack);
    }

    // A pack is mostly charged in a bay and drained outside one, but either can happen anywhere.
    private void ChangeLoad(Traveller pack)
    {
        pack.Cell.CatchUp();
        var (amps, choice) = (0.5 + _random.NextDouble(), _random.Next(10));
        if (choice < 2)
            pack.Cell.Rest();
        else if (pack.Place is null == choice < 9 && pack.Cell.Charge >= 0.35)
            pack.Cell.Draw(amps);
        else
            pack.Cell.StartCharge(amps);
    }

    private void CutOrMend(Site site)
    {
        site.IsCutOff = !site.IsCutOff;
        _diary.Did(site.IsCutOff ? "link cut" : "link mended", site.Name);
    }

    private void Kill(Site site)
    {
        if (!site.IsUp)
            return;

        _diary.Did("station killed", site.Name);
        site.Kill();
        if (_random.Next(2) == 0)
            SetClock(site);
    }

    private void Boot(Site site)
    {
        if (site.IsUp)
            return;

        _diary.Did(site.IsCutOff ? "station started offline" : "station started", site.Name);
        site.Boot();
    }

    private TimeSpan ClockError() => TimeSpan.FromHours((2 * _random.NextDouble() - 1) * Any([0, 2, 240, 240]));

    private void SetClock(Site site)
    {
        site.Clock.Error = ClockError();
        _diary.Did("wall clock set", $"{site.Name} is off by {site.Clock.Error}");
    }

    private void BackUp(Site site)
    {
        if (!site.IsUp)
            return;

        _diary.Did("backup made", site.Name);
        var counted = _packs.ToDictionary(pack => pack.Id, pack => site.Counted(pack.Id));
        site.Backup = new Backup(_step, site.Rig.Store.Copy(), counted);
    }

    private void Restore(Site site)
    {
        if (!site.IsUp)
            return;

        var (backup, safeUntil) = (site.Backup, Math.Max(site.Backup.Step, site.SyncedAt));
        _diary.Did("station restored from a backup", $"{site.Name}, which loses {_step - backup.Step} steps, {_step - safeUntil} of them perhaps unsent");
        foreach (var pack in _packs)
        {
            var (since, (sent, all)) = (site.Counted(pack.Id) - backup.Counted[pack.Id], pack.CountedOnLostDisks);
            pack.CountedOnLostDisks = (site.SyncedAt == _step ? sent + since : sent, all + since);
            pack.Lose(site, safeUntil);
        }

        _orders.Lose(site, safeUntil);
        site.Kill();
        backup.Restore();
    }

    // A station takes orders only for packs that it has had.
    private static bool CanOrder(Traveller pack, Site? site) => site is null || (site.IsUp && site.Station.Pack(pack.Id) is not null);

    // An order is given after this step's syncs, so it belongs to the next.
    private void Quarantine(Traveller pack, Site? site)
    {
        if (!CanOrder(pack, site))
            return;

        var reason = _orders.Quarantine(pack.Id, site, _step + 1);
        _diary.Did(site is null ? "quarantine at the hub" : "quarantine at a station", $"{site?.Name} {pack.Id}: {reason}");
        if (site is null)
            _hub.Quarantine(pack.Id, reason, by: null);
        else
            site.Station.Tell(new QuarantinePack(pack.Id, reason));
    }

    private void Release(Traveller pack, Site? site)
    {
        if (!CanOrder(pack, site) || (site?.Holds(pack.Id) ?? HubHolds(pack)) is not [_, ..] named)
            return;

        _orders.Release(pack.Id, named, site, _step + 1);
        _diary.Did(site is null ? "release at the hub" : "release at a station", $"{site?.Name} {pack.Id}: {string.Join(", ", named)}");
        if (site is null)
            _hub.Release(pack.Id, by: null);
        else
            site.Station.Tell(new ReleasePack(pack.Id));
    }
}
