namespace GaugeActors.Simulation;

/// <summary>A slot on a simulated bus.</summary>
public sealed class SimulatedBay
{
    internal const double DefaultSenseMilliohms = 20;

    private readonly Func<uint> _nextSerial;
    private readonly TimeProvider _clock;
    private volatile SimulatedChip? _chip;

    internal SimulatedBay(TimeProvider clock, Func<uint> nextSerial, string name, BayOptions options) =>
        (_clock, _nextSerial, Name, Options) = (clock, nextSerial, name, options);

    /// <summary>Its name in the station.</summary>
    public string Name { get; }

    /// <summary>Its settings in the station, which may be changed until that starts.</summary>
    public BayOptions Options { get; }

    /// <summary>The chip of the pack that it holds.</summary>
    public SimulatedChip? Chip => _chip;

    /// <summary>Its charger, if it has one that takes set-points.</summary>
    internal SimulatedCharger? Charger { get; private set; }

    /// <summary>Puts a pack in, in place of any other.</summary>
    public void Insert(SimulatedChip pack) => Exchange(pack);

    /// <summary>Puts in a new pack, made of a cell and this bay's kind of chip.</summary>
    public SimulatedChip Insert(SimulatedCell cell)
    {
        var pack = SimulatedChip.Create(Options.Chip, cell, _nextSerial(), Options.SenseMilliohms ?? DefaultSenseMilliohms);
        Insert(pack);
        return pack;
    }

    /// <summary>Takes the pack out.</summary>
    public SimulatedChip? Pull() => Exchange(null);

    /// <summary>Gives it a Smart Battery Charger, on its I2C bus and behind its multiplexer channel.</summary>
    internal SimulatedCharger AddCharger(bool pec = false)
    {
        Options.Charger = new ChargerOptions { Kind = ChargerKind.Sbs, Pec = pec };
        return Charger = new SimulatedCharger(_clock, Chip?.Cell) { IsOnBus = true, WantsPec = pec };
    }

    /// <summary>Gives it the same charger as a host's own, for a bay that has no I2C channel to itself.</summary>
    internal SimulatedCharger AddOwnCharger()
    {
        Charger = new SimulatedCharger(_clock, Chip?.Cell);
        Options.Charger = new ChargerOptions { Driver = Charger };
        return Charger;
    }

    internal double? ReadVoltage()
    {
        var cell = Chip?.Cell;
        cell?.CatchUp();
        return cell?.VoltageV;
    }

    private SimulatedChip? Exchange(SimulatedChip? pack)
    {
        var previous = Interlocked.Exchange(ref _chip, pack);
        Charger?.Connect(pack?.Cell);
        return previous;
    }
}
