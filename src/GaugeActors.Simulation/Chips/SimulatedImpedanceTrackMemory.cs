using System.Buffers.Binary;

namespace GaugeActors.Simulation;

/// <summary>A simulated gauge's data memory, and the window through which the host reaches one block of it.</summary>
internal sealed class SimulatedImpedanceTrackMemory(bool isRam)
{
    private readonly Dictionary<int, byte[]> _subclasses = [];
    private int _subclass, _block;

    public byte[] Window { get; } = new byte[32];

    public byte Checksum => (byte)~Window.Aggregate(0, (sum, value) => sum + value);

    public double DesignAh => (isRam ? this[82, 10] : this[48, 10]) / 1000.0;

    public double TerminateV => (isRam ? this[82, 16] : this[80, 48]) / 1000.0;

    public double TaperA => isRam ? 10 * DesignAh / this[82, 27] : this[36, 0] / 1000.0;

    public double TaperV => isRam ? this[82, 29] / 1000.0 : 4.1;

    public bool UsesInsertionPin => !isRam || (this[64, 0] & 0x2000) != 0;

    /// <summary>Bit 7 of Update Status, which seals the gauge again each time that it leaves configuration.</summary>
    public bool Reseals
    {
        get => _subclasses[82][2] >= 0x80;
        set => _subclasses[82][2] = (byte)(value ? 0x80 : 0);
    }

    public double QmaxAh
    {
        get => isRam ? this[82, 0] * DesignAh / 16384 : this[82, 2] / 1000.0;
        set => this[82, isRam ? 0 : 2] = (int)Math.Round(isRam ? 16384 * value / DesignAh : 1000 * value);
    }

    public int this[int subclass, int offset]
    {
        get => BinaryPrimitives.ReadUInt16BigEndian(_subclasses[subclass].AsSpan(offset));
        set => BinaryPrimitives.WriteUInt16BigEndian(_subclasses[subclass].AsSpan(offset), (ushort)value);
    }

    public void LoadRom()
    {
        Blank(2, 64, 81, 82, 89, 112);
        Put(2, 0, 550, 0, 0x3200);
        Put(64, 0, 0x25F8);
        Put(81, 0, 167, 100, 250, 60, 0x3C01, 0xB3B3, 400);
        Put(82, 0, 16384, 0, 0x0081, 0, 0, 1340, 4960, 0, 3200);
        Put(82, 27, 100, 4100);
        Put(89, 0, 102, 102, 99, 107, 72, 59, 62, 63, 53, 47, 60, 70, 140, 369, 588);
        Put(112, 0, 0x8000, 0x8000);
    }

    public void LoadFlash(double designAh)
    {
        Blank(36, 48, 64, 80, 81, 82);
        var mah = (int)Math.Round(1000 * designAh);
        (this[36, 0], this[48, 10], this[64, 0], this[80, 48], this[82, 2]) = (mah / 10, mah, 0x0979, 3000, mah);
        Put(81, 0, 60, 75, 40);
    }

    public void Select(int? subclass, int block)
    {
        (_subclass, _block) = (subclass ?? _subclass, block);
        if (!_subclasses.TryGetValue(_subclass, out var bytes) || block > 1)
            throw new SimulationException($"block {block} of subclass {_subclass} is not known");
        bytes.AsSpan(32 * block, 32).CopyTo(Window);
    }

    public void Commit() => Window.CopyTo(_subclasses[_subclass], 32 * _block);

    private void Blank(params int[] subclasses)
    {
        foreach (var subclass in subclasses)
            _subclasses[subclass] = new byte[64];
    }

    private void Put(int subclass, int offset, params int[] words)
    {
        foreach (var (index, word) in words.Index())
            this[subclass, offset + 2 * index] = word;
    }
}
