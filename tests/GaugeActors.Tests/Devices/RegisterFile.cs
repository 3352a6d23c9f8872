using GaugeActors.Devices;
using GaugeActors.Devices.Hdq;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

/// <summary>Bytes set by hand, for testing a driver against published values with no simulator in between.</summary>
internal sealed class RegisterFile : IHdqLine
{
    public RegisterFile()
    {
        Array.Fill(Bytes, (byte)0xFF, 0, 0x60);
        Set(0x60, "2A 01").Set(0x71, "68 06").Set(0x78, "01 00 03 04 05 06 00 22");
    }

    public byte[] Bytes { get; } = new byte[0x80];

    /// <summary>Replies that come before the register's own value.</summary>
    public Dictionary<int, Queue<byte>> Script { get; } = [];

    public List<(int Address, int Value)> Writes { get; } = [];

    public RegisterFile Set(int address, string hex)
    {
        Convert.FromHexString(hex.Replace(" ", "")).CopyTo(Bytes, address);
        return this;
    }

    public async Task<(IChipDriver Driver, ChipDescription Description)> SetUpAsync(string chip = "bq26220")
    {
        // Its wake threshold after a reset. On the other chips that address holds the offset.
        if (chip == "bq2018")
            Bytes[0x75] |= 0x0E;
        var driver = ChipKind.Find(chip)!.CreateDriver(new DriverContext(new DirectLink(this), SimulatedRig.DefaultCell) { SenseMilliohms = 20 });
        await driver.IdentifyAsync();
        return (driver, await driver.SetUpAsync());
    }

    public bool TryRead(byte address, out byte value)
    {
        if (!Script.TryGetValue(address, out var replies) || !replies.TryDequeue(out value))
            value = Bytes[address];
        return true;
    }

    public void Write(byte address, byte value)
    {
        Writes.Add((address, value));
        if (address < 0x20)
            Bytes[address] = value;
    }

    public void SendBreak()
    {
    }

    public void Connect(Route route)
    {
    }

    public void Release()
    {
    }

    public void Dispose()
    {
    }
}
