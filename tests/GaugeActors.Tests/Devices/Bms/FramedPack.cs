using System.Text;

namespace GaugeActors.Tests.Devices.Bms;

/// <summary>Builds the frames that a pack with these values answers with. It shares no code with the readers.</summary>
internal sealed record FramedPack(string Chip)
{
    public static TheoryData<string> Chips => ["jbd", "daly", "jk", "pylontech", "pace"];

    public int Address { get; init; } = Chip == "pylontech" ? 2 : 1;

    public int[] CellsMv { get; init; } = [3301, 3312, 3323, 3334, 3330];

    public int[] SensorsC { get; init; } = [21, -4];

    public int DeciAmps { get; init; } = -123;

    public int FullAh { get; init; } = 50;

    /// <summary>The protocol's own protection bits, its first byte highest.</summary>
    public long Protections { get; init; }

    public string Text { get; init; } = "PK24117700315842";

    public byte JkVersion { get; init; } = 1;

    /// <summary>Commands that get no answer.</summary>
    public int[] Ignored { get; init; } = [];

    /// <summary>Changes the data of each answer before it is framed.</summary>
    public Func<byte[], byte[]> Edit { get; init; } = data => data;

    private int Millivolts => CellsMv.Sum();

    private byte Cells => (byte)CellsMv.Length;

    private IEnumerable<byte> CellWords => CellsMv.SelectMany(millivolts => Bytes(millivolts));

    public byte[] Answer(byte[] request) => (Chip, request) switch
    {
        ("jbd", [0xDD, 0xA5, var command, 0, _, _, 0x77]) when !Ignored.Contains(command) => Jbd(command),
        ("daly", [0xA5, var board, var command, 8, ..]) when board == 0x3F + Address && !Ignored.Contains(command) => Daly(command),
        ("jk", [0x4E, 0x57, ..]) => Jk(),
        ("pylontech" or "pace", [(byte)'~', .., (byte)'\r']) when Convert.FromHexString(Encoding.ASCII.GetString(request[1..9])) is [var version, var address, 0x46, var command]
            && version == (Chip == "pace" ? 0x25 : 0x20) && address == Address && !Ignored.Contains(command) => AsciiFrame(Edit(Chip == "pace" ? Pace(command) : Pylontech(command))),
        _ => [],
    };

    public byte[] AsciiFrame(byte[] data, int code = 0, int lengthError = 0)
    {
        var length = 2 * data.Length + lengthError;
        var check = (48 - length / 256 - length / 16 % 16 - length % 16) % 16;
        var body = $"{(Chip == "pace" ? 25 : 20)}{Address:X2}46{code:X2}{check:X}{length:X3}{Convert.ToHexString(data)}";
        return Encoding.ASCII.GetBytes($"~{body}{(ushort)-body.Sum(mark => mark):X4}\r");
    }

    private static byte[] Bytes(long number, int size = 2) => [.. Enumerable.Range(0, size).Select(index => (byte)(number >> 8 * (size - 1 - index)))];

    private static int Sum(byte[] bytes) => bytes.Sum(next => next);

    private static byte[] Kelvins(int[] sensorsC, int zero) => [(byte)sensorsC.Length, .. sensorsC.SelectMany(degrees => Bytes(zero + 10 * degrees))];

    private byte[] Jbd(byte command)
    {
        var data = Edit(command switch
        {
            3 => [.. Bytes(Millivolts / 10), .. Bytes(10 * DeciAmps), .. Bytes(50 * FullAh), .. Bytes(100 * FullAh), 0, 7, 0x2C, 0x7C, 0, 0, 0, 0, .. Bytes(Protections), 1, 50, 3, Cells, .. Kelvins(SensorsC, 2731)],
            4 => [.. CellWords],
            _ => Encoding.ASCII.GetBytes(Text),
        });
        byte[] summed = [0, (byte)data.Length, .. data];
        return [0xDD, command, .. summed, .. Bytes(-Sum(summed)), 0x77];
    }

    private byte[] Daly(byte command)
    {
        static IEnumerable<byte[]> Numbered(IEnumerable<byte> list, int size) => list.Chunk(size).Select((part, index) => (byte[])[(byte)(index + 1), .. part]);
        IEnumerable<byte[]> frames = command switch
        {
            0x90 => [[.. Bytes(Millivolts / 100), 0, 0, .. Bytes(30_000 + DeciAmps), .. Bytes(500)]],
            0x93 => [[0, 1, 1, 9, .. Bytes(500 * FullAh, 4)]],
            0x94 => [[Cells, (byte)SensorsC.Length, 0, 0, 0, 0, 7]],
            0x95 => Numbered(CellWords, 6),
            0x96 => Numbered(SensorsC.Select(degrees => (byte)(degrees + 40)), 7),
            0x98 => [Bytes(Protections, 7)],
            _ => [],
        };
        return [.. frames.SelectMany(data =>
        {
            byte[] frame = [0xA5, (byte)Address, command, 8, .. Edit(data).Concat(Enumerable.Repeat((byte)0xE7, 8)).Take(8)];
            return frame.Append((byte)Sum(frame));
        })];
    }

    private byte[] Jk()
    {
        byte[] Sensor(int index) => Bytes(SensorsC.ElementAtOrDefault(index) is var degrees and >= 0 ? degrees : 100 - SensorsC[index]);
        var current = JkVersion == 0 ? 10_000 - 10 * DeciAmps : DeciAmps > 0 ? 0x8000 + 10 * DeciAmps : -10 * DeciAmps;
        var data = Edit(
        [
            0x79, (byte)(3 * Cells), .. CellsMv.SelectMany((millivolts, index) => Bytes(millivolts).Prepend((byte)(index + 1))),
            0x80, 0, 77, 0x81, .. Sensor(0), 0x82, .. Sensor(1), 0x83, .. Bytes(Millivolts / 10), 0x84, .. Bytes(current), 0x85, 50, 0x86, (byte)SensorsC.Length,
            0x87, 0, 7, 0x8B, .. Bytes(Protections), 0x8C, 0, 3, 0xAA, .. Bytes(FullAh, 4), 0xB2, .. "opensesame"u8, 0xC0, JkVersion,
        ]);
        byte[] frame = [0x4E, 0x57, .. Bytes(data.Length + 18), 0, 0, 0, 0, 6, 0, 1, .. data, 0, 0, 0, 0, 0x68];
        return [.. frame, 0, 0, .. Bytes(Sum(frame))];
    }

    private byte[] Pylontech(byte command) => command switch
    {
        0x42 => [0x11, (byte)Address, Cells, .. CellWords, .. Kelvins(SensorsC is [] ? [] : [77, .. SensorsC], 2731), .. Bytes(DeciAmps), .. Bytes(Millivolts), .. PylontechCapacities()],
        0x44 => [.. States(SensorsC.Length + 1), .. Bytes(Protections | 0x06_00_0000, 5)],
        0x92 => [(byte)Address, .. Bytes(17_750), .. Bytes(15_000), .. Bytes(250), .. Bytes(-250), 0xC0],
        _ => [(byte)Address, .. Encoding.ASCII.GetBytes(Text)],
    };

    private byte[] PylontechCapacities() => FullAh > 65
        ? [0xFF, 0xFF, 4, 0xFF, 0xFF, 0, 7, .. Bytes(500 * FullAh, 3), .. Bytes(1000 * FullAh, 3)]
        : [.. Bytes(500 * FullAh), 2, .. Bytes(1000 * FullAh), 0, 7];

    private byte[] Pace(byte command) => command switch
    {
        0x42 =>
        [
            0, (byte)Address, Cells, .. CellWords, .. Kelvins(SensorsC is [] ? [] : [.. SensorsC, 77, 66], 2730),
            .. Bytes(10 * DeciAmps), .. Bytes(Millivolts), .. Bytes(50 * FullAh), 3, .. Bytes(100 * FullAh), 0, 7, .. Bytes(100 * FullAh),
        ],
        0x44 => [.. States(SensorsC.Length + 2), .. Bytes(Protections | 0x06_00_00, 5), 0, 0, 0, 0],
        _ => Encoding.ASCII.GetBytes(Text.PadRight(40)),
    };

    private byte[] States(int sensors) => [0, (byte)Address, Cells, .. new byte[Cells], (byte)sensors, .. new byte[sensors + 3]];
}
