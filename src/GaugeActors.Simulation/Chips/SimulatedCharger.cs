using GaugeActors.Devices;

namespace GaugeActors.Simulation;

/// <summary>
/// A Smart Battery Charger. It charges the <see cref="ModelCell"/> in its bay at its set-points, unless that is under
/// a load. It keeps them when the pack is swapped, and drops them when they are not repeated.
/// </summary>
internal sealed class SimulatedCharger : ICharger
{
    internal const int Address = 0x09;

    private static readonly TimeSpan Watchdog = TimeSpan.FromSeconds(175);

    private readonly Lock _lock = new();
    private readonly TimeProvider _clock;
    private ITimer? _watchdog;
    private ModelCell? _cell;

    internal SimulatedCharger(TimeProvider clock, SimulatedCell? cell)
    {
        _clock = clock;
        Connect(cell);
    }

    /// <summary>Its current set-point.</summary>
    public double CurrentA { get; private set; }

    /// <summary>Its voltage set-point.</summary>
    public double VoltageV { get; private set; }

    /// <summary>It would deliver current to a pack.</summary>
    public bool IsOn => StuckAtA is { } amps ? amps > 0 : CurrentA > 0 && VoltageV > 0;

    /// <summary>The writes that it has taken.</summary>
    public long Writes { get; private set; }

    /// <summary>While set, it acknowledges nothing, and runs on until its watchdog stops it.</summary>
    public bool IsSilent { get; set; }

    /// <summary>While set, it delivers this current up to 4.2 V a cell, whatever it is told. Only the cell's enable input stops it.</summary>
    public double? StuckAtA
    {
        get;
        set
        {
            lock (_lock)
            {
                field = value;
                Drive();
            }
        }
    }

    internal bool IsOnBus { get; init; }

    internal bool WantsPec { get; init; }

    public Task SetAsync(double currentA, double voltageV, CancellationToken cancel)
    {
        if (IsSilent)
            return Task.FromException(new IOException("The simulated charger does not answer."));

        Take(currentA, voltageV);
        return Task.CompletedTask;
    }

    /// <summary>Takes a write; false if it does not acknowledge.</summary>
    /// <exception cref="SimulationException">The transfer is not a sound write of a set-point.</exception>
    internal bool Transfer(ReadOnlySpan<byte> write, Span<byte> read)
    {
        if (IsSilent)
            return false;
        if (!read.IsEmpty || write.Length != (WantsPec ? 4 : 3) || write[0] is not (0x14 or 0x15))
            throw new SimulationException($"a simulated charger takes only a word for command 14 or 15, {(WantsPec ? "with" : "without")} a packet error code");
        if (WantsPec && write[3] != SimulatedSbs.Crc([0x12, .. write[..3]]))
            throw new SimulationException("a write to the charger has a wrong packet error code");

        var word = write[1] + 256 * write[2];
        if (word == 0xFFFF)
            throw new SimulationException("the charger was told that there is no limit");

        Take(write[0] == 0x14 ? word / 1000.0 : null, write[0] == 0x15 ? word / 1000.0 : null);
        return true;
    }

    /// <summary>Moves its leads to another cell, or to none.</summary>
    internal void Connect(SimulatedCell? cell)
    {
        lock (_lock)
        {
            if (_cell is { } previous && previous != cell)
            {
                previous.SetCharger(null, null);
                if (previous.CurrentA >= 0)
                    previous.Rest();
            }

            _cell = cell as ModelCell;
            Drive();
        }
    }

    private void Take(double? currentA, double? voltageV)
    {
        lock (_lock)
        {
            (CurrentA, VoltageV, Writes) = (currentA ?? CurrentA, voltageV ?? VoltageV, Writes + 1);
            _watchdog?.Dispose();
            _watchdog = _clock.CreateTimer(writes => Expire((long)writes!), Writes, Watchdog, Timeout.InfiniteTimeSpan);
            Drive();
        }
    }

    private void Expire(long writes)
    {
        lock (_lock)
        {
            // On a real clock, a timer may fire just as a write replaces it.
            if (writes != Writes)
                return;
            (CurrentA, VoltageV) = (0, 0);
            Drive();
        }
    }

    private void Drive()
    {
        var amps = IsOn ? StuckAtA ?? CurrentA : 0;
        _cell?.SetCharger(amps, IsOn && StuckAtA is null ? VoltageV : null);
        if (IsOn && _cell is { CurrentA: >= 0 })
            _cell.StartCharge(amps);
    }
}
