namespace GaugeActors.Simulation;

/// <summary>A bq2023. It refuses any write to flash, since the commands for that are unconfirmed. Its RAM powers up as zeros.</summary>
internal sealed class SimulatedBq2023 : SimulatedMonitor
{
    private byte _mode, _clear;

    // STC and STD are undefined after power-up, so here they are wrong until each timer is cleared.
    private int _falseSlowFlags;

    internal SimulatedBq2023(SimulatedCell cell, uint serial, double senseMilliohms)
        : base("bq2023", cell, senseMilliohms, ramBytes: 32, flashBytes: 224)
    {
        byte[] rom = [0x09, .. BitConverter.GetBytes(serial), 0x23, 0x20];
        Rom = [.. rom, SimulatedSdqExchange.Crc(rom)];
        PowerOn();
    }

    internal override byte Read(int address, TimeSpan onWire)
    {
        if (address > 0x101)
            Cell.CatchUp(onWire);

        return address switch
        {
            < 0xE0 => Flash[address],
            < 0x100 => Ram[address - 0xE0],
            0x100 or 0x101 => 0xFF,
            0x102 or 0x103 => Half((int)Math.Round((Cell.TemperatureC + 273.15) * 4), address - 0x102),
            0x104 => _clear,
            0x105 => (byte)(_mode | SlowFlags | _falseSlowFlags),
            <= 0x10F => CounterByte(address - 0x106),
            _ => throw Unreadable(address),
        };
    }

    internal override void Write(int address, byte value, TimeSpan onWire)
    {
        Cell.CatchUp(onWire);
        switch (address)
        {
            case >= 0xE0 and < 0x100: Ram[address - 0xE0] = value; break;
            case 0x104:
                ClearCounters(value);
                _falseSlowFlags &= ~((value & 0x18) << 1);
                _clear = (byte)(value & 0x20 | _clear & value & 0x40);
                break;
            case 0x105: _mode = (byte)(value & 0x4E); break;
            default: throw Unwritable(address);
        }
    }

    private protected override void PowerOn()
    {
        base.PowerOn();
        Ram.Clear();
        (_mode, _clear, _falseSlowFlags) = (0x0E, 0x60, 0x30);
    }
}
