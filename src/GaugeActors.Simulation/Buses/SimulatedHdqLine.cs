using GaugeActors.Devices;
using GaugeActors.Devices.Hdq;

namespace GaugeActors.Simulation;

/// <summary>An HDQ line, switched between its bays. A chip that has just been connected ignores all until a break.</summary>
public sealed class SimulatedHdqLine : SimulatedBus, IHdqLine
{
    private SimulatedBay? _bay;
    private SimulatedChip? _listening;

    internal SimulatedHdqLine(Func<string, SimulationException> report, string name, int seed)
        : base(report, name, seed)
    {
    }

    internal override BusKind Kind => BusKind.HdqUart;

    private SimulatedMonitor? Chip => _bay?.Chip == _listening && _listening is not SimulatedBq2023 ? _listening as SimulatedMonitor : null;

    /// <inheritdoc />
    public override void Connect(Route route)
    {
        base.Connect(route);
        (_bay, _listening) = (Bays.ElementAtOrDefault(route.Channel ?? 0), null);
    }

    /// <inheritdoc />
    public void SendBreak() => _listening = _bay?.Chip;

    /// <inheritdoc />
    public bool TryRead(byte address, out byte value)
    {
        BeginTransfer(address);
        value = 0;
        if (Chip is not { } chip)
            return false;

        try
        {
            value = chip.Read(address, OnWire);
        }
        catch (SimulationException refused)
        {
            throw Violation(refused.Message);
        }

        if (Deliver(new Span<byte>(ref value)))
            return true;
        _listening = null;
        return false;
    }

    /// <inheritdoc />
    public void Write(byte address, byte value)
    {
        BeginTransfer(address);
        try
        {
            Chip?.Write(address, value, OnWire);
        }
        catch (SimulationException refused)
        {
            throw Violation(refused.Message);
        }
    }

    internal override void AssignAddress(BayOptions bay) => bay.Channel = Bays.Count;
}
