using GaugeActors.Devices;
using GaugeActors.Devices.Sdq;

namespace GaugeActors.Simulation;

/// <summary>An SDQ line. Each bay gets a channel of its own; bays given the same channel share the wire, as real chips can.</summary>
public sealed class SimulatedSdqLine : SimulatedBus, ISdqLine
{
    private int? _channel;
    private List<(SimulatedBay Bay, SimulatedSdqExchange Exchange)> _listening = [];

    internal SimulatedSdqLine(Func<string, SimulationException> report, string name, int seed)
        : base(report, name, seed)
    {
    }

    internal override BusKind Kind => BusKind.SdqUart;

    /// <inheritdoc />
    public override void Connect(Route route)
    {
        base.Connect(route);
        (_channel, _listening) = (route.Channel, []);
    }

    /// <inheritdoc />
    public bool Reset()
    {
        BeginTransfer(0);
        _listening = [];
        foreach (var bay in Bays)
        {
            if ((bay.Options.Channel ?? 0) == (_channel ?? 0) && bay.Chip is SimulatedBq2023 chip)
                _listening.Add((bay, new SimulatedSdqExchange(chip)));
        }

        return _listening.Count > 0;
    }

    /// <inheritdoc />
    public void Exchange(Span<bool> slots)
    {
        BeginTransfer(0);
        _listening.RemoveAll(each => each.Bay.Chip != each.Exchange.Chip);
        var heard = new byte[(slots.Length + 7) / 8];
        try
        {
            for (var slot = 0; slot < slots.Length; slot++)
                heard[slot / 8] |= (byte)(RunSlot(slots[slot]) ? 1 << slot % 8 : 0);
        }
        catch (SimulationException refused)
        {
            throw Violation(refused.Message);
        }

        // Noise is in what the host hears. A lost reply leaves the line as the host drove it.
        if (!Deliver(heard))
            return;
        for (var slot = 0; slot < slots.Length; slot++)
            slots[slot] &= (heard[slot / 8] >> slot % 8 & 1) == 1;
    }

    internal override void AssignAddress(BayOptions bay) => bay.Channel = Bays.Count;

    private bool RunSlot(bool line)
    {
        foreach (var (_, exchange) in _listening)
            line &= !exchange.PullsLow;
        foreach (var (_, exchange) in _listening)
            exchange.Clock(line, OnWire);
        return line;
    }
}
