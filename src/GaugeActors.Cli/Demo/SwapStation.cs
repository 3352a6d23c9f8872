using System.Collections.Concurrent;
using Akka.Actor;
using GaugeActors.Web;

namespace GaugeActors.Cli.Demo;

/// <summary>The station of a plain <c>run</c>: twelve scooter packs in fourteen bays, and riders who come to swap them.</summary>
internal sealed class SwapStation : DemoStation
{
    private const string Pylontech = "pylontech", Pace = "pace", PaceModbus = "pace-modbus", Monitor = "bq26220";

    // Above those of the cycling rack, which may have used the same data folder.
    private const int SerialsAfter = 100_000;

    // At real speed, a swap's two checks take 15 s.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    private static readonly (string Chip, int Bays)[] Rows = [(Pylontech, BaysPerBus), (Pace, BaysPerBus), (Monitor, BaysPerBus), (PaceModbus, 2)];

    // None starts full, so each has a charge to be learned from. Each row has two packs more than it has bays, so riders have some that fit.
    private static readonly PackRecord[] FirstPacks =
    [
        new(1, Pylontech, "A1", 0.84, 30),
        new(2, Pylontech, "A2", 0.52, 360, Defect.WeakCell),
        new(3, Pylontech, "A4", 0.40, 260),
        new(4, Pace, "B1", 0.14, 180),
        new(5, Pace, "B2", 0.20, 140, Defect.Overheats),
        new(6, Pace, "B3", 0.84, 60),
        new(7, Pace, "B4", 0.60, 110),
        new(8, Monitor, "C1", 0.84, 190),
        new(9, Monitor, "C2", 0.28, 280),
        new(10, Monitor, "C3", 0.52, 170),
        new(11, Monitor, "C4", 0.72, 220),
        new(12, PaceModbus, "D1", 0.84, 90),
        new(13, Pylontech, null, 0.18, 150),
        new(14, Pylontech, null, 0.25, 70),
        new(15, Pylontech, null, 0.31, 200),
        new(16, Pace, null, 0.22, 200),
        new(17, Pace, null, 0.33, 130),
        new(18, Monitor, null, 0.30, 160),
        new(19, Monitor, null, 0.17, 240),
        new(20, PaceModbus, null, 0.20, 100),
        new(21, PaceModbus, null, 0.27, 210),
        new(22, PaceModbus, null, 0.34, 140),
    ];

    private readonly RiderArrivals _riders;
    private readonly List<Overheating> _faults;
    private readonly ConcurrentDictionary<ScooterPack, bool> _pulledByHand = [];

    /// <param name="time">Its clocks.</param>
    /// <param name="folder">Where the packs are kept between runs; null for nowhere.</param>
    public SwapStation(DemoTime time, string? folder)
        : base(time)
    {
        foreach (var (row, (chip, bays)) in Rows.Index())
        {
            var bus = Rig.AddBusFor(chip, $"line{row + 1}");
            bus.GlitchRate = GlitchRate;
            for (var place = 1; place <= bays; place++)
                PackPool.AddBay(Rig, $"{(char)('A' + row)}{place}", bus, chip);
        }

        Packs = new PackPool(time, Rig.Bays.ToDictionary(bay => bay.Name), FirstPacks.Select(pack => pack with { Serial = SerialsAfter + pack.Serial }), folder);
        _faults = [.. Packs.All.Where(pack => pack.Defect == Defect.Overheats).Select(pack => new Overheating(pack, time.Simulated))];
        _riders = new RiderArrivals(time, SwapCustomer, NextRider);
    }

    public PackPool Packs { get; }

    // A rider who is at the station when a viewer switches the customer off must not be left to time out.
    public override CustomerBehaviour Customer
    {
        set
        {
            base.Customer = value;
            _riders.FinishSwap();
        }
    }

    public override void Connect(IActorRef station)
    {
        base.Connect(station);
        Packs.StartSaving();
        _riders.Start(station);
    }

    public override bool Pull(string bay)
    {
        _riders.Postpone();
        return Packs.TakeOut(bay) is { } pack && (_pulledByHand[pack] = true);
    }

    /// <summary>Brings back a pack that fits the bay: the first that was pulled by hand, or else a rider's.</summary>
    public override bool Insert(string bay)
    {
        _riders.Postpone();
        return Bring(bay, Packs.AwayFor(bay).FirstOrDefault(_pulledByHand.ContainsKey) ?? SpentFor(bay));
    }

    public override Task MakeWayAsync(CancellationToken cancel)
    {
        _riders.Postpone();
        return Task.WhenAny(_riders.FinishSwap(), Task.Delay(LongestWait, Time.Real, cancel));
    }

    public override void Dispose()
    {
        _riders.Dispose();
        _faults.ForEach(fault => fault.Dispose());
        base.Dispose();
        Packs.Dispose();
    }

    protected override void See(SwapStatus swap)
    {
        base.See(swap);
        _riders.See(swap);
    }

    protected override void PutIn(string bay, SwapStatus swap) => Bring(bay, SpentFor(bay));

    protected override void TakeOut(string bay, SwapStatus swap) => Packs.TakeOut(bay)?.Rider = RiderArrivals.IsRiders(swap) ? swap.Customer : null;

    private bool Bring(string bay, ScooterPack? pack)
    {
        var isIn = Packs.PutIn(bay, pack);
        if (isIn && pack is not null)
            _pulledByHand.TryRemove(pack, out _);
        return isIn;
    }

    // The one that left last, so that a viewer soon sees a pack come back.
    private ScooterPack? SpentFor(string bay) => Packs.AwayFor(bay).LastOrDefault(pack => pack.IsSpent);

    // The station opens its first empty bays, and the rider needs a spent pack for each.
    private string? NextRider(int packs)
    {
        List<ScooterPack> brought = [];
        foreach (var bay in Rig.Bays.Where(bay => bay.Chip is null).Take(packs))
            brought.AddRange(Packs.AwayFor(bay.Name).Except(brought).Where(pack => pack.IsSpent).TakeLast(1).ToList());
        return brought.Count < packs ? null : brought[0].Rider ?? $"rider-{brought[0].Serial - SerialsAfter}";
    }
}
