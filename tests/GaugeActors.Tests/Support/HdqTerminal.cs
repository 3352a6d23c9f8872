using System.Collections.Concurrent;
using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Support;

/// <summary>A simulated HDQ line behind a pseudo-terminal. It judges each character by how long it holds the wire low.</summary>
internal sealed class HdqTerminal : IDisposable
{
    private readonly SimulatedHdqLine _line;
    private readonly Random _random;
    private readonly PseudoTerminal _terminal;
    private int _bits, _count;
    private byte[] _overdue = [];

    public HdqTerminal(SimulatedHdqLine line, int seed = 0)
    {
        (_line, _random) = (line, new Random(seed));
        line.Connect(default);
        _terminal = Terminals.Open(Answer);
    }

    /// <summary>The port for the host to open.</summary>
    public string Path => _terminal.Path;

    /// <summary>The share of reply bytes that have a bit flipped.</summary>
    public double CorruptShare { get; set; }

    /// <summary>The share of reply bytes that are lost, whole or in part.</summary>
    public double LostShare { get; set; }

    /// <summary>The share of reply bytes that come only once the host has given up, and sends again.</summary>
    public double LateShare { get; set; }

    /// <summary>The bay that the switch connects; it is looked at on each break.</summary>
    public Func<int> Channel { get; set; } = () => 0;

    /// <summary>What the host hears of a character that it sent; null for nothing.</summary>
    public Func<byte, byte?> Echo { get; set; } = character => character;

    public int Commands { get; private set; }

    public int Corrupted { get; private set; }

    public int Lost { get; private set; }

    public int Late { get; private set; }

    /// <summary>Pulses that were dropped because this end was too late to know their length.</summary>
    public int Unjudged { get; private set; }

    /// <summary>Pulses that HDQ does not allow, and commands that the chip refused.</summary>
    public ConcurrentQueue<string> Violations { get; } = new();

    public void Dispose() => _terminal.Dispose();

    private byte[] Answer(byte character, int baud)
    {
        byte[] echo = Echo(character) is { } heard ? [.. _overdue, heard] : _overdue;
        _overdue = [];
        try
        {
            var lowBits = 1 + int.TrailingZeroCount(character | 0x100);
            return [.. echo, .. Pulse(lowBits * 1e6 / baud)];
        }
        catch (SimulationException refused)
        {
            if (_terminal.IsRateInDoubt)
                Unjudged++;
            else
                Violations.Enqueue(refused.Message);
            return echo;
        }
    }

    private byte[] Pulse(double microseconds)
    {
        if (microseconds is >= 190 and < 1e6)
        {
            _line.Release();
            _line.Connect(new Route(Channel()));
            _line.SendBreak();
            (_bits, _count) = (0, 0);
            return [];
        }

        if (microseconds is not (<= 50 or (>= 100 and <= 145)))
            throw new SimulationException($"A pulse of {microseconds:F0} µs is no HDQ bit.");

        _bits |= (microseconds <= 50 ? 1 : 0) << _count++;
        var (command, data) = ((byte)_bits, (byte)(_bits >> 8));
        if (_count < (command < 0x80 ? 8 : 16))
            return [];

        (_bits, _count, Commands) = (0, 0, Commands + 1);
        if (command < 0x80)
            return _line.TryRead(command, out var value) ? Reply(value) : [];
        _line.Write((byte)(command - 0x80), data);
        return [];
    }

    // A chip's pulses vary, and so do the characters that a UART makes of them.
    private byte[] Reply(int value)
    {
        byte[] ones = [0xFE, 0xFC, 0xF8], zeros = [0xF0, 0xE0, 0xC0, 0x80];
        var (fate, length) = (_random.NextDouble(), 8);
        if (fate < CorruptShare)
            (value, Corrupted) = (value ^ 1 << _random.Next(8), Corrupted + 1);
        else if (fate < CorruptShare + LostShare)
            (length, Lost) = (_random.Next(2) * _random.Next(8), Lost + 1);
        byte[] reply = [.. Enumerable.Range(0, length).Select(bit => _random.GetItems((value >> bit & 1) == 1 ? ones : zeros, 1)[0])];
        if (fate < 1 - LateShare)
            return reply;
        (_overdue, Late) = (reply, Late + 1);
        return [];
    }
}
