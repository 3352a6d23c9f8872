using GaugeActors.Simulation;

namespace GaugeActors.Cli.Demo;

/// <summary>A single-cell pack of the cycling rack.</summary>
/// <param name="Chip">Its chip, which goes on counting while it is away.</param>
/// <param name="Cell">Its cell.</param>
/// <param name="Routine">What it does in a bay.</param>
/// <param name="UsualC">Its temperature when nothing is wrong.</param>
internal sealed record RackPack(SimulatedChip Chip, ModelCell Cell, Routine Routine, double UsualC);

/// <summary>A bay of the cycling rack, with a charger that obeys the bay's enable pin.</summary>
internal sealed class RackBay
{
    // A customer's load: light enough that a pack is away for hours before it is flat.
    private const double AwayLoadA = 0.4;

    // What a charger of 1.5 A at 4.2 V draws, so that a power budget can be tried.
    private const double ChargerW = 7;

    private readonly Lock _lock = new();
    private readonly SimulatedBay _bay;
    private RackPack? _pack;
    private bool _enabled;

    public RackBay(SimulatedBay bay)
    {
        _bay = bay;
        (bay.Options.Pins.ChargerEnable, bay.Options.ChargerW) = (new PinOptions { Write = Enable }, ChargerW);

        // The lock stops nobody here: the customer keeps to the open bays, and a viewer's hand is an operator's key.
        bay.Options.Pins.Lock = new PinOptions { Write = _ => { } };
    }

    public bool IsEmpty => _pack is null;

    /// <summary>A new chip of the kind that this bay reads.</summary>
    public SimulatedChip MakeChip(ModelCell cell, uint serial) => SimulatedChip.Create(_bay.Options.Chip, cell, serial, SimulatedRig.SenseMilliohms);

    public bool Reads(RackPack pack) => pack.Chip.Name == _bay.Options.Chip;

    /// <summary>Returns false if the bay is taken.</summary>
    public bool Insert(RackPack pack)
    {
        lock (_lock)
        {
            if (_pack is not null)
                return false;
            _pack = pack;
            pack.Cell.Rest();
            pack.Cell.EnableCharger(_enabled);
            pack.Cell.Follow(pack.Routine);
            _bay.Insert(pack.Chip);
            return true;
        }
    }

    /// <summary>Hands the pack to a customer, who uses it. Returns null if the bay is empty.</summary>
    public RackPack? Pull()
    {
        lock (_lock)
        {
            (var pack, _pack) = (_pack, null);
            _bay.Pull();
            pack?.Cell.Draw(AwayLoadA);
            return pack;
        }
    }

    /// <summary>A pack that is held for a swap rests, so that its routine does not run it down.</summary>
    public void Hold(bool isHeld)
    {
        lock (_lock)
        {
            if (isHeld)
                _pack?.Cell.Rest();
            else
                _pack?.Cell.Follow(_pack.Routine);
        }
    }

    private void Enable(bool on)
    {
        lock (_lock)
        {
            _enabled = on;
            _pack?.Cell.EnableCharger(on);
        }
    }
}
