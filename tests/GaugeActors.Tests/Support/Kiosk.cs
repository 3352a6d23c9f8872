using GaugeActors.Simulation;

namespace GaugeActors.Tests.Support;

/// <summary>
/// A swap station in virtual time. Bays R1, R2 and R3 hold ready packs, best first; L holds one that is not ready; E1 and E2 are empty.
/// Each of the customer's moves is followed by the time that the station needs to check it.
/// </summary>
internal sealed class Kiosk : IAsyncDisposable
{
    private readonly Dictionary<string, SimulatedBay> _bays = [];
    private readonly string _chip;

    public Kiosk(bool hasLocks = true, string chip = "bq26220", bool hasPresencePins = false)
    {
        (Rig, _chip) = (new SimulatedRig(Clock), chip);
        foreach (var (name, charge) in new (string, double?)[] { ("L", 0.4), ("R3", 0.9), ("R1", 0.99), ("R2", 0.95), ("E1", null), ("E2", null) })
        {
            var bay = _bays[name] = Rig.AddBay(name, Rig.AddBusFor(chip, name), chip);
            Doors[name] = new SimulatedDoor(bay, hasLocks, hasSwitch: hasLocks);
            if (hasPresencePins)
                bay.Options.Pins.Present = new() { Read = () => bay.Chip is not null };
            if (charge is { } share)
                bay.Insert(NewPack(share));
        }
    }

    public VirtualClock Clock { get; } = new();

    public SimulatedRig Rig { get; }

    public VirtualStation Station { get; private set; } = null!;

    public Dictionary<string, SimulatedDoor> Doors { get; } = [];

    /// <summary>Every status that the station has published.</summary>
    public List<SwapStatus> Steps { get; } = [];

    public SwapStatus Swap => Steps[^1];

    public IEnumerable<string> Unlocked => Doors.Where(door => !door.Value.IsLocked).Select(door => door.Key).Order();

    public IEnumerable<string> Reserved => Station.Packs.Where(pack => pack.ReservedUntil is not null).Select(pack => pack.Bay!).Order();

    public SimulatedBay this[string bay] => _bays[bay];

    public async Task<Kiosk> StartAsync(Action<GaugeActorsOptions>? configure = null, string? folder = null)
    {
        Station = await VirtualStation.StartAsync(Rig, configure, folder);
        Station.Tell(new Listen<SwapStatus>(Steps.Add, On: true));
        Run(Seconds(10));
        return this;
    }

    public SimulatedChip NewPack(double charge = 0.3) => SimulatedChip.Create(_chip, new ModelCell(Clock, charge: charge), Rig.NextSerial(), SimulatedRig.SenseMilliohms);

    public string IdIn(string bay) => Station.Bays.Single(each => each.Name == bay).PackId!;

    public SimulatedBus BusOf(string bay) => Rig.Buses.Single(bus => bus.Name == bay);

    public SwapStatus Request(string id = "s1", int packs = 1, SwapOrder? order = null)
    {
        var answer = Station.Ask<SwapStatus>(new RequestSwap(id) { Customer = "Ada", Packs = packs, Order = order });
        Run(Seconds(0.5));
        return answer;
    }

    public string Refusal(object request) => Station.Ask<Refusal>(request).Reason;

    public void Put(string bay, SimulatedChip? pack = null) => Reach(bay, () => this[bay].Insert(pack ?? NewPack()));

    public void Take(string bay) => Reach(bay, () => Assert.NotNull(this[bay].Pull()));

    public void Reach(string bay, Action move)
    {
        Assert.True(Doors[bay].TryOpen(), $"Bay {bay} does not open; {Swap}.");
        Run(Seconds(1));
        move();
        Doors[bay].Shut();
        Run(Seconds(16));
    }

    public void Overheat(string bay) => ((ModelCell)this[bay].Chip!.Cell).SetTemperature(75);

    public void Run(TimeSpan time) => Station.Run(time);

    public void Restart(TimeSpan down, Action? meanwhile = null)
    {
        Station.Halt();
        Run(down);
        meanwhile?.Invoke();
        Station.Boot();
        Station.Tell(new Listen<SwapStatus>(Steps.Add, On: true));
    }

    public void AssertAwaits(SwapState state, params string[] bays)
    {
        Assert.Equal(state, Swap.State);
        Assert.Equal(bays, Swap.OpenBays.Order());
        if (this["L"].Options.Pins.Lock is not null)
            Assert.Equal(bays, Unlocked);
    }

    public void AssertEnded(SwapState state, int owed = 0)
    {
        AssertAwaits(state);
        Assert.Equal(owed, Swap.Owed);
        Assert.Empty(Reserved);
    }

    public ValueTask DisposeAsync() => Station.DisposeAsync();
}
