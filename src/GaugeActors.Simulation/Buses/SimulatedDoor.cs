namespace GaugeActors.Simulation;

/// <summary>What stands between a customer and a bay: a lock, a door with a switch, both or neither.</summary>
internal sealed class SimulatedDoor
{
    private readonly bool _hasSwitch;
    private volatile bool _isLocked, _isOpen;

    /// <summary>Wires it to a bay's pins. A lock is shut until the host opens it.</summary>
    public SimulatedDoor(SimulatedBay bay, bool hasLock = true, bool hasSwitch = true)
    {
        (_isLocked, _hasSwitch) = (hasLock, hasSwitch);
        if (hasLock)
            bay.Options.Pins.Lock = new() { Write = locked => _isLocked = locked };
        if (hasSwitch)
            bay.Options.Pins.Door = new() { Read = () => !_isOpen };
    }

    public bool IsLocked => _isLocked;

    public bool IsOpen => _isOpen;

    /// <summary>It does not open, even when it is unlocked.</summary>
    public bool IsJammed { get; set; }

    /// <summary>
    /// Returns whether a hand can now reach in. A door that stands open can't be locked, and latches when it is shut.
    /// A lock without a door holds the pack itself, so it works at once.
    /// </summary>
    public bool TryOpen()
    {
        var yields = _isOpen || !(_isLocked || IsJammed);
        _isOpen = yields && _hasSwitch;
        return yields;
    }

    public void Shut() => _isOpen = false;
}
