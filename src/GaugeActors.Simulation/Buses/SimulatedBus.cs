using GaugeActors.Devices;

namespace GaugeActors.Simulation;

/// <summary>A simulated bus, with fault injection. It reports a violation if two transactions overlap.</summary>
public abstract class SimulatedBus : IBusPort
{
    private readonly Func<string, SimulationException> _report;
    private readonly Random _random;
    private int _inTransaction, _forcedGlitches;

    private protected SimulatedBus(Func<string, SimulationException> report, string name, int seed) =>
        (_report, Name, _random) = (report, name, new Random(seed));

    /// <summary>Its name in the station.</summary>
    public string Name { get; }

    /// <summary>The share of reads that go wrong, in equal parts a flipped bit, all ones, all zeros and no reply.</summary>
    public double GlitchRate { get; set; }

    /// <summary>While set, the port fails as an unplugged adapter does.</summary>
    public bool IsBroken { get; set; }

    /// <summary>While set, every byte read is this, as on a line that is stuck low (00) or high (FF).</summary>
    public byte? StuckAt { get; set; }

    /// <summary>The time that one transfer takes, during which the chips go on counting. The default is none.</summary>
    public TimeSpan TransferTime { get; set; }

    /// <summary>Called before each transfer with its register (−1 for none, as at a multiplexer), for a fault at an exact moment.</summary>
    internal Action<int>? BeforeTransfer { get; set; }

    /// <summary>Transfers so far.</summary>
    internal long Transfers { get; private set; }

    /// <summary>Reads that have gone wrong so far.</summary>
    internal long Glitches { get; private set; }

    /// <summary>Some of the reads that <see cref="Glitch"/> asked for are still to be spoilt.</summary>
    internal bool IsInBurst => _forcedGlitches > 0;

    /// <summary>A transfer is held by <see cref="HangAfter"/>.</summary>
    internal bool IsHung { get; private set; }

    internal List<SimulatedBay> Bays { get; } = [];

    internal abstract BusKind Kind { get; }

    /// <summary>How long the present transaction has lasted.</summary>
    private protected TimeSpan OnWire { get; private set; }

    /// <summary>Turns the next reads into noise.</summary>
    public void Glitch(int reads) => Interlocked.Add(ref _forcedGlitches, reads);

    /// <summary>Ends every fault.</summary>
    public void Mend() => (GlitchRate, StuckAt, IsBroken, BeforeTransfer, _forcedGlitches) = (0, null, false, null, 0);

    /// <inheritdoc />
    public virtual void Connect(Route route)
    {
        if (Interlocked.Exchange(ref _inTransaction, 1) == 1)
            throw Violation("two transactions overlap");
        OnWire = TimeSpan.Zero;
    }

    /// <inheritdoc />
    public void Release() => Volatile.Write(ref _inTransaction, 0);

    /// <inheritdoc />
    public void Dispose()
    {
        Release();
        GC.SuppressFinalize(this);
    }

    /// <summary>
    /// Makes a transfer hang for as long as an action takes. The action is called within the transfer, and runs the <see cref="VirtualStation"/>
    /// from there. So the bus's actor is really held in mid-transaction and takes no message, while time passes for all the others.
    /// </summary>
    /// <param name="transfers">How many transfers go through first.</param>
    /// <param name="meanwhile">What happens during the hang.</param>
    internal void HangAfter(int transfers, Action meanwhile) => BeforeTransfer = _ =>
    {
        if (transfers-- > 0)
            return;
        (BeforeTransfer, IsHung) = (null, true);
        try
        {
            meanwhile();
        }
        finally
        {
            IsHung = false;
        }
    };

    /// <summary>Gives the bay that is about to be added its channel or address.</summary>
    internal abstract void AssignAddress(BayOptions bay);

    private protected void BeginTransfer(int register)
    {
        BeforeTransfer?.Invoke(register);
        if (IsBroken)
            throw new IOException($"The port of bus {Name} is unplugged.");
        if (_inTransaction == 0)
            throw Violation("a transfer outside any transaction");
        (Transfers, OnWire) = (Transfers + 1, OnWire + TransferTime);
    }

    /// <summary>Puts a reply through the line's noise; false if it was lost.</summary>
    private protected bool Deliver(Span<byte> reply)
    {
        if (StuckAt is { } level)
        {
            Glitches++;
            reply.Fill(level);
            return true;
        }

        if (_forcedGlitches > 0)
        {
            Interlocked.Decrement(ref _forcedGlitches);
            Glitches++;
            _random.NextBytes(reply);
            return true;
        }

        if (GlitchRate == 0 || _random.NextDouble() >= GlitchRate)
            return true;

        Glitches++;
        switch (_random.Next(4))
        {
            case 0: reply[_random.Next(reply.Length)] ^= (byte)(1 << _random.Next(8)); break;
            case 1: reply.Fill(0xFF); break;
            case 2: reply.Clear(); break;
            default: return false;
        }

        return true;
    }

    private protected SimulationException Violation(string what) => _report($"On bus {Name}: {what}");
}
