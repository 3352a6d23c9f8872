namespace GaugeActors.Simulation;

// The gauge's I2C interface: standard commands, subcommands and data memory.
internal sealed partial class SimulatedImpedanceTrack
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1), SelectTime = TimeSpan.FromMilliseconds(5), KeyLockout = TimeSpan.FromSeconds(4);

    private readonly Dictionary<int, Queue<TimeSpan>> _reads = [];
    private (long Second, int[] Words)? _latched;
    private TimeSpan _blockReadyAt, _keyAcceptedFrom;
    private int _subcommand, _lowByte;
    private bool _staysSealed, _isUnconfigured, _mayShutDown, _blockAccess, _hasFullAccess;

    /// <summary>It refuses data memory and the subcommands that change it.</summary>
    public bool IsSealed { get; private set; }

    /// <summary>It is in CONFIG UPDATE mode.</summary>
    public bool IsBeingConfigured => _configuring > 0;

    /// <summary>Its boot ROM has taken over, at address 0B. That acknowledges, but programs nothing.</summary>
    public bool IsInRomMode { get; private set; }

    /// <summary>A command was read more than twice in a second. It answers no more until it is reset.</summary>
    public bool IsLockedUp { get; private set; }

    /// <summary>How often the host has unsealed it.</summary>
    public int Unseals { get; private set; }

    /// <summary>How often the host has reset it, fully or softly.</summary>
    public int Resets { get; private set; }

    /// <summary>How many blocks the host has committed.</summary>
    public int BlockWrites { get; private set; }

    /// <summary>
    /// Bits that it sets in Flags besides its own. With RAM: 8000 too hot, 4000 too cold. With flash: 8000 and 4000 too hot
    /// in charge and in discharge, 0800 charge inhibit, 0400 charge suspend.
    /// </summary>
    public int AlarmBits { get; set; }

    private int Status => Bit(13, IsSealed) | Bit(14, !_part.HasRam && !_hasFullAccess) | Bit(7, _isGauging && _part.DeviceType != 0x0500)
        | Bit(4, Mode == GaugeMode.Sleep) | Bit(2, !_isGauging || !_algorithm.HasFirstReading) | Bit(1, _isGauging && _algorithm.AwaitsSecondReading);

    private int Flags => AlarmBits | Bit(9, _isGauging && _algorithm.IsFull) | Bit(3, HasBattery) | Bit(0, Cell.CurrentA <= 0)
        | (_part.HasRam ? Bit(5, _isUnconfigured) | Bit(4, IsBeingConfigured) : Bit(5, _isGauging));

    internal override bool Answers(int address, int? strapped) => address == (IsInRomMode ? 0x0B : 0x55);

    internal override bool Transfer(int address, ReadOnlySpan<byte> write, Span<byte> read, TimeSpan onWire)
    {
        lock (Cell)
        {
            Cell.CatchUp(onWire);
            if (_hibernates)
            {
                // Being addressed wakes it, too late for this transfer.
                _hibernates = false;
                Restart();
                return false;
            }

            if (_isOff || IsLockedUp || Cell.Now < _answersFrom)
                return false;
            if (IsInRomMode || (write.IsEmpty && read.IsEmpty))
                return true;
            if (write.IsEmpty || (write.Length > 1 && !read.IsEmpty))
                throw new SimulationException($"a {Name} takes a command and then either data or a read");
            if (write[0] + Math.Max(write.Length - 1, read.Length) > 0x6C)
                return false;

            CountReads(write[0], read.Length);
            for (var i = 0; i < read.Length; i++)
                read[i] = Read(write[0] + i);
            for (var i = 1; i < write.Length; i++)
            {
                if (!Write(write[0] + i - 1, write[i]))
                    return false;
            }

            return true;
        }
    }

    private static int Bit(int bit, bool isSet) => isSet ? 1 << bit : 0;

    private void ResetInterface()
    {
        (IsSealed, _isUnconfigured, _subcommand) = (_staysSealed, _part.HasRam, 0);
        IsLockedUp = IsInRomMode = _mayShutDown = _blockAccess = _hasFullAccess = false;
    }

    // A word is counted at its low byte, so that reading it a byte at a time is one read.
    private void CountReads(int first, int length)
    {
        for (var command = first + first % 2; command < Math.Min(first + length, 0x3E); command += 2)
        {
            var times = _reads.TryGetValue(command, out var known) ? known : _reads[command] = new();
            times.Enqueue(Cell.Now);
            IsLockedUp = times.Count > 2 && Cell.Now - times.Dequeue() < Second;
            if (IsLockedUp)
                throw new SimulationException($"the {Name} locked up: command {command:X2} was read more than twice in a second");
        }
    }

    private byte Read(int at)
    {
        if (at is >= 0x40 and <= 0x60)
        {
            if (IsSealed || !_blockAccess || Cell.Now < _blockReadyAt)
                throw new SimulationException($"the {Name}'s data memory was read while sealed, unselected or not ready");
            return at == 0x60 ? _memory.Checksum : _memory.Window[at - 0x40];
        }

        // Measurements hold still for a second.
        var second = Cell.Now.Ticks / Second.Ticks;
        if (at > 1 && _latched?.Second != second)
            _latched = (second, [.. _part.Commands.Select(Measure)]);
        var word = (at < 2 ? "control" : _part.Commands.ElementAtOrDefault(at / 2 - 1)) switch
        {
            "control" => _subcommand switch { 1 => _part.DeviceType, 2 => 0x0109, _ => Status },
            "flags" => Flags,
            "design" => (int)Math.Round(1000 * _memory.DesignAh),
            null => throw new SimulationException($"the {Name} has no command {at:X2} to read"),
            _ => _latched!.Value.Words[at / 2 - 1],
        };
        return (byte)(word >> (8 * (at % 2)));
    }

    private bool Write(int at, byte value)
    {
        if (at == 0)
            _lowByte = value;
        else if (at == 1)
            Obey(value << 8 | _lowByte);
        else if (at is < 0x3E or > 0x61 || IsSealed)
            return false;
        else
            WriteMemory(at, value);
        return true;
    }

    private void WriteMemory(int at, byte value)
    {
        if (at is 0x61 or 0x3E or 0x3F)
        {
            if (at != 0x61)
                _memory.Select(at == 0x3E ? value : null, at == 0x3F ? value : 0);
            (_blockAccess, _blockReadyAt) = (_blockAccess || at == 0x3E, at == 0x61 ? _blockReadyAt : Cell.Now + SelectTime);
        }
        else if (!_blockAccess || (_part.HasRam && !IsBeingConfigured))
        {
            throw new SimulationException($"the {Name}'s data memory was written with no block selected, or outside CONFIG UPDATE");
        }
        else if (at < 0x60)
        {
            _memory.Window[at - 0x40] = value;
        }
        else if (value == _memory.Checksum && (_part.HasRam || Cell.VoltageV >= 2.8))
        {
            _memory.Commit();
            (BlockWrites, _blockReadyAt, _latched) = (BlockWrites + 1, Cell.Now + SelectTime, null);
        }
    }

    private void Obey(int word)
    {
        var (previous, isRam) = (_subcommand, _part.HasRam);
        _subcommand = word;
        if (IsSealed && (previous, word) == (isRam ? (0x8000, 0x8000) : (0x0414, 0x3672)) && Cell.Now >= _keyAcceptedFrom)
            (IsSealed, Unseals, _subcommand) = (false, Unseals + 1, 0);
        else if (word is 0x11 or 0x12)
            _hibernates = word == 0x11;
        else if (word == (isRam ? 0x0C : 0x0D) && _part.DeviceType != 0x0500)
            _isInserted = true;
        else if (word is not (0 or 1 or 2 or 7 or 8) && !IsSealed)
            ObeyUnsealed(word, previous);
    }

    private void ObeyUnsealed(int word, int previous)
    {
        switch (word, _part.HasRam)
        {
            case (0x20, var isRam):
                (IsSealed, _staysSealed, _hasFullAccess) = (true, !isRam, false);
                if (isRam)
                    (_memory.Reseals, _keyAcceptedFrom) = (true, Cell.Now + KeyLockout);
                break;
            case (0x41, _):
                Resets++;
                PowerOn();
                break;
            case (0x13, true): _configuring = ConfigurationSeconds; break;
            case (0x42, true):
                (Resets, _configuring, _isUnconfigured, IsSealed) = (Resets + 1, 0, false, _memory.Reseals);
                Restart();
                break;
            case (0x1B, true): _mayShutDown = true; break;
            case (0x1C, true): _isOff = _mayShutDown; break;
            case (0x21, false): _algorithm.Start(Cell, forQmax: true); break;
            case (0xFFFF, false): _hasFullAccess |= previous == 0xFFFF; break;
            case (0x0F00, false): IsInRomMode = _hasFullAccess; break;
            case (0x8000, true) or (0x0414 or 0x3672, false): break;
            default: throw new SimulationException($"the {Name} has no subcommand {word:X4}");
        }
    }
}
