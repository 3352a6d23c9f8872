using GaugeActors.Devices.Serial;

namespace GaugeActors.Simulation;

/// <summary>
/// A UART or RS-485 line. Every pack on it hears each request, and it objects if two answer at once. It never blocks:
/// a wait for bytes that will not come ends at once.
/// </summary>
public sealed class SimulatedSerialLine : SimulatedBus, ISerialLine
{
    private const int NoRegister = -1, BitsPerByte = 10, DefaultBaud = 9600;

    private readonly TimeProvider _clock;
    private readonly Queue<byte> _unread = new();
    private byte[] _late = [];
    private int _answersToDelay;
    private long? _lastByteAt;
    private TimeSpan _waited;

    internal SimulatedSerialLine(Func<string, SimulationException> report, string name, int seed, TimeProvider clock)
        : base(report, name, seed) => _clock = clock;

    /// <inheritdoc />
    public int? Baud { get; internal set; } = DefaultBaud;

    /// <inheritdoc />
    public TimeSpan ReplyTimeout { get; internal set; } = new BusOptions { Kind = BusKind.Serial }.ReplyTimeout;

    /// <summary>Whether the host hears its own request, as with some RS-485 adapters.</summary>
    internal bool Echoes { get; set; }

    /// <summary>The most bytes that come at a time. By default an answer comes whole.</summary>
    internal int PieceBytes { get; set; } = int.MaxValue;

    /// <summary>How long a real line would have taken so far, over bytes, pauses and timeouts.</summary>
    internal TimeSpan WireTime { get; private set; }

    internal override BusKind Kind => BusKind.Serial;

    /// <inheritdoc />
    public void Send(ReadOnlySpan<byte> request, TimeSpan pause)
    {
        BeginTransfer(NoRegister);
        var quiet = _lastByteAt is { } last ? _clock.GetElapsedTime(last) + _waited : TimeSpan.MaxValue;
        var answer = AnswerTo(request, quiet > pause ? quiet : pause);
        WireTime += (pause > _waited ? pause - _waited : TimeSpan.Zero) + TimeOf(request.Length + answer.Length);
        (_lastByteAt, _waited) = (_clock.GetTimestamp(), TimeSpan.Zero);
        if (answer.Length > 0 && !Deliver(answer))
            answer = [];

        _unread.Clear();
        Enqueue(Echoes ? request : []);
        Enqueue(_late);
        _late = [];
        if (answer.Length > 0 && _answersToDelay > 0)
            (_late, _answersToDelay) = (answer, _answersToDelay - 1);
        else
            Enqueue(answer);
    }

    /// <inheritdoc />
    public int Receive(Span<byte> buffer, TimeSpan timeout)
    {
        if (IsBroken)
            throw new IOException($"The port of bus {Name} is unplugged.");
        if (_unread.Count == 0)
            (WireTime, _waited) = (WireTime + timeout, _waited + timeout);

        var count = Math.Min(Math.Min(buffer.Length, PieceBytes), _unread.Count);
        for (var index = 0; index < count; index++)
            buffer[index] = _unread.Dequeue();
        return count;
    }

    /// <summary>Holds each of the next answers back until the request after it has been sent.</summary>
    internal void DelayAnswers(int count) => _answersToDelay = count;

    internal override void AssignAddress(BayOptions bay)
    {
        var kind = SimulatedKind.Named(bay.Chip);
        var taken = Bays.Count(other => SimulatedKind.Named(other.Options.Chip) == kind);
        if (taken == kind.MostOnBus)
            throw new InvalidOperationException($"Bus {Name} has no address left: the most {kind.Name} bays that it takes is {taken}.");
        bay.Address = kind.FirstAddress + taken;
    }

    private byte[] AnswerTo(ReadOnlySpan<byte> request, TimeSpan quiet)
    {
        (SimulatedBay? Bay, byte[] Answer) found = (null, []);
        try
        {
            foreach (var bay in Bays)
            {
                if ((bay.Chip as SimulatedBms)?.Hear(request, bay.Options.Address, quiet, OnWire) is not { } answer)
                    continue;
                if (found.Bay is { } other)
                    throw new SimulationException($"the packs of bays {other.Name} and {bay.Name} both answer");
                found = (bay, answer);
            }
        }
        catch (SimulationException refused)
        {
            throw Violation(refused.Message);
        }

        return found.Answer;
    }

    private void Enqueue(ReadOnlySpan<byte> bytes)
    {
        foreach (var each in bytes)
            _unread.Enqueue(each);
    }

    private TimeSpan TimeOf(int bytes) => Baud is { } baud ? TimeSpan.FromSeconds((double)bytes * BitsPerByte / baud) : TimeSpan.Zero;
}
