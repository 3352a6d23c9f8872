using System.Buffers.Binary;

namespace GaugeActors.Devices.ImpedanceTrack;

/// <summary>The place of a big-endian word in data memory.</summary>
internal readonly record struct Parameter(byte Subclass, int Offset);

/// <summary>An unsealed gauge's data memory, in blocks with checksums.</summary>
internal sealed class DataMemory(GaugeWire wire, IDeviceLink link)
{
    private const int BlockBytes = 32;
    private const byte SubclassCommand = 0x3E, BlockCommand = 0x3F, DataCommand = 0x40, ChecksumCommand = 0x60, ControlCommand = 0x61;

    // Read sooner, a block comes shifted; and flash takes this long to write.
    private static readonly TimeSpan SelectTime = TimeSpan.FromMilliseconds(5), CommitTime = TimeSpan.FromMilliseconds(100);

    public static byte Checksum(IEnumerable<byte> block) => (byte)(255 - block.Sum(value => value) % 256);

    public async Task<int> ReadAsync(Parameter parameter) =>
        BinaryPrimitives.ReadUInt16BigEndian((await ReadBlockAsync(parameter.Subclass, parameter.Offset / BlockBytes)).AsSpan(parameter.Offset % BlockBytes));

    /// <summary>Commits the blocks that would change, in the order given, and reads each back.</summary>
    public async Task WriteAsync(IEnumerable<(Parameter At, int Value)> words)
    {
        foreach (var group in words.GroupBy(word => (word.At.Subclass, Block: word.At.Offset / BlockBytes)))
        {
            var (subclass, block) = group.Key;
            var old = await ReadBlockAsync(subclass, block);
            var data = old.ToArray();
            foreach (var (at, value) in group)
                BinaryPrimitives.WriteUInt16BigEndian(data.AsSpan(at.Offset % BlockBytes), checked((ushort)value));
            if (data.SequenceEqual(old))
                continue;

            await wire.WriteAsync([DataCommand, .. data]);
            await wire.WriteAsync(ChecksumCommand, Checksum(data));
            await link.DelayAsync(CommitTime);
            var written = await ReadBlockAsync(subclass, block);
            if (!data.SequenceEqual(written))
                throw new GlitchException($"Block {block} of subclass {subclass} did not read back as it was written.");
        }
    }

    private async Task<byte[]> ReadBlockAsync(byte subclass, int block)
    {
        await wire.WriteAsync(ControlCommand, 0);
        await wire.WriteAsync(SubclassCommand, subclass);
        await wire.WriteAsync(BlockCommand, (byte)block);
        await link.DelayAsync(SelectTime);
        var bytes = await wire.ReadAsync(DataCommand, BlockBytes + 1, read => Checksum(read.Take(BlockBytes)) == read[BlockBytes]);
        return bytes[..BlockBytes];
    }
}
