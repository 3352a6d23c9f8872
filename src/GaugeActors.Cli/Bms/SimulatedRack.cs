using System.Globalization;
using GaugeActors.Simulation;
using static System.FormattableString;

namespace GaugeActors.Cli.Bms;

/// <summary>Simulated packs with a BMS on one serial line, which typed commands move and load.</summary>
internal sealed class SimulatedRack
{
    public const int Series = 13;
    public const double CapacityAh = 20;
    public const string Usage = "Type: in ADDRESS PERCENT, out ADDRESS, current ADDRESS AMPERES, or temperature ADDRESS CELSIUS.";

    private const int MostBays = 8;
    private const double FirstPercent = 90, MostAmperes = 100, ColdestC = -40, HottestC = 100;

    private readonly Dictionary<int, SimulatedBay> _bays = [];
    private readonly TimeProvider _clock;

    /// <summary>Starts with one charged pack, at the protocol's first address. A protocol with no addresses has only address 1.</summary>
    public SimulatedRack(string chip, TimeProvider clock)
    {
        var rig = new SimulatedRig(_clock = clock);
        Line = rig.AddSerialLine("rack");
        foreach (var place in Enumerable.Range(1, Math.Min(MostBays, SimulatedKind.Named(chip).MostOnBus)))
        {
            var bay = rig.AddBay(Invariant($"bay{place}"), Line, chip);
            _bays[bay.Options.Address ?? 1] = bay;
        }

        Greeting = Insert(_bays.Keys.Min(), FirstPercent);
    }

    public SimulatedSerialLine Line { get; }

    /// <summary>Says where the first pack is.</summary>
    public string Greeting { get; }

    /// <summary>Carries out one typed line, and says what came of it.</summary>
    /// <exception cref="BadInputException">The line is no command, or can't be carried out.</exception>
    public string Obey(string line) => line.ToLowerInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) switch
    {
        ["in", var address, var percent] => Insert(Address(address), Number(percent, "a percentage", 0, 100)),
        ["out", var address] => Pull(Address(address)),
        ["current", var address, var amperes] => SetCurrent(Address(address), Number(amperes, "amperes", -MostAmperes, MostAmperes)),
        ["temperature", var address, var celsius] => SetTemperature(Address(address), Number(celsius, "a temperature", ColdestC, HottestC)),
        _ => throw new BadInputException($"\"{line.Trim()}\" is no command. {Usage}"),
    };

    private static double Number(string text, string what, double least, double most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
            ? value
            : throw new BadInputException($"Expected {what} from {least} to {most}, found \"{text}\".");

    private int Address(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out var address) && _bays.ContainsKey(address)
        ? address
        : throw new BadInputException($"Expected one of the addresses {string.Join(", ", _bays.Keys)}, found \"{text}\".");

    private ModelCell CellAt(int address) => _bays[address].Chip?.Cell as ModelCell ?? throw new BadInputException($"There is no pack at address {address}.");

    private string Insert(int address, double percent)
    {
        if (_bays[address].Chip is not null)
            throw new BadInputException($"There is a pack at address {address} already.");
        _bays[address].Insert(new ModelCell(_clock, CapacityAh, percent / 100, Series));
        return Invariant($"A pack at {percent} % is at address {address}.");
    }

    private string Pull(int address)
    {
        CellAt(address).Rest();
        _bays[address].Pull();
        return Invariant($"The pack at address {address} has been taken out.");
    }

    private string SetCurrent(int address, double amperes)
    {
        if (amperes > 0)
            CellAt(address).StartCharge(amperes);
        else
            CellAt(address).Draw(-amperes);
        return Invariant($"The pack at address {address} {(amperes == 0 ? "rests" : Invariant($"{(amperes > 0 ? "charges" : "discharges")} at {Math.Abs(amperes)} A"))}.");
    }

    private string SetTemperature(int address, double celsius)
    {
        CellAt(address).SetTemperature(celsius);
        return Invariant($"The pack at address {address} is at {celsius} °C.");
    }
}
