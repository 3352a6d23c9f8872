namespace GaugeActors.Simulation;

/// <summary>One bq2023's side of an SDQ line, slot by slot, from one reset pulse to the next.</summary>
internal sealed class SimulatedSdqExchange
{
    private const int LastAddress = 0x10F;

    private readonly IEnumerator<bool> _script;
    private bool _isListening, _line;
    private byte _received;
    private TimeSpan _onWire;

    public SimulatedSdqExchange(SimulatedBq2023 chip)
    {
        Chip = chip;
        _script = RomCommand().GetEnumerator();
        _isListening = _script.MoveNext();
    }

    public SimulatedBq2023 Chip { get; }

    /// <summary>Whether the chip holds the line low in the next slot.</summary>
    public bool PullsLow => _isListening && !_script.Current;

    /// <summary>The shift register of the data sheet: x^8 + x^5 + x^4 + 1, fed least significant bit first.</summary>
    public static byte Crc(IEnumerable<byte> bytes)
    {
        var register = 0;
        foreach (var bit in bytes.SelectMany(Bits))
            register = (register & 1) == 1 != bit ? (register ^ 0x18) >> 1 | 0x80 : register >> 1;
        return (byte)register;
    }

    /// <summary>Ends a slot, in which the line carried this bit.</summary>
    public void Clock(bool line, TimeSpan onWire)
    {
        (_line, _onWire) = (line, onWire);
        _isListening = _isListening && _script.MoveNext();
    }

    // Each value yielded is what the chip puts on the line for one slot; true lets go of it.
    private IEnumerable<bool> RomCommand()
    {
        foreach (var slot in Receive())
            yield return slot;

        var command = _received;
        if (command is not (0x33 or 0x55 or 0xF0 or 0xCC))
            throw new SimulationException($"{command:X2} is no ROM command of a bq2023.");

        foreach (var bit in command == 0xCC ? [] : Chip.Rom.SelectMany(Bits))
        {
            if (command != 0x55)
                yield return bit;
            if (command == 0x33)
                continue;
            if (command == 0xF0)
                yield return !bit;
            yield return true;
            if (_line != bit)
                yield break;
        }

        foreach (var slot in MemoryCommand())
            yield return slot;
    }

    private IEnumerable<bool> MemoryCommand()
    {
        var command = new List<byte>();
        while (command.Count < (command is [0x0F, ..] ? 4 : 3))
        {
            foreach (var slot in Receive())
                yield return slot;
            command.Add(_received);
            if (command[0] is not (0xF0 or 0x0F))
                throw new SimulationException($"{command[0]:X2} is no confirmed memory command of a bq2023.");
        }

        foreach (var bit in Bits(Crc(command)))
            yield return bit;

        var (address, data) = (command[2] << 8 | command[1], new List<byte>());
        if (command is [0x0F, _, _, var value])
            Chip.Write(address, value, _onWire);
        do
        {
            data.Add(Chip.Read(address, _onWire));
            foreach (var bit in Bits(data[^1]))
                yield return bit;
        }
        while (command[0] == 0xF0 && address++ < LastAddress);

        foreach (var bit in command[0] == 0xF0 ? Bits(Crc(data)) : [])
            yield return bit;
    }

    private IEnumerable<bool> Receive()
    {
        for (var bit = 0; bit < 8; bit++)
        {
            yield return true;
            _received = (byte)(_received >> 1 | (_line ? 0x80 : 0));
        }
    }

    private static IEnumerable<bool> Bits(byte value)
    {
        for (var mask = 1; mask < 0x100; mask <<= 1)
            yield return (value & mask) != 0;
    }
}
