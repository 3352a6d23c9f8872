namespace GaugeActors.Simulation;

/// <summary>A slot on a simulated bus.</summary>
public sealed class SimulatedBay
{
    internal const double DefaultSenseMilliohms = 20;

    private readonly Func<uint> _nextSerial;
    private volatile SimulatedChip? _chip;

    internal SimulatedBay(Func<uint> nextSerial, string name, BayOptions options) => (_nextSerial, Name, Options) = (nextSerial, name, options);

    /// <summary>Its name in the station.</summary>
    public string Name { get; }

    /// <summary>Its settings in the station, which may be changed until that starts.</summary>
    public BayOptions Options { get; }

    /// <summary>The chip of the pack that it holds.</summary>
    public SimulatedChip? Chip => _chip;

    /// <summary>Puts a pack in, in place of any other.</summary>
    public void Insert(SimulatedChip pack) => _chip = pack;

    /// <summary>Puts in a new pack, made of a cell and this bay's kind of chip.</summary>
    public SimulatedChip Insert(SimulatedCell cell) =>
        _chip = SimulatedChip.Create(Options.Chip, cell, _nextSerial(), Options.SenseMilliohms ?? DefaultSenseMilliohms);

    /// <summary>Takes the pack out.</summary>
    public SimulatedChip? Pull() => Interlocked.Exchange(ref _chip, null);

    internal double? ReadVoltage()
    {
        var cell = Chip?.Cell;
        cell?.CatchUp();
        return cell?.VoltageV;
    }
}
