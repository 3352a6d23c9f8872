using GaugeActors.Devices;
using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Modbus;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Tests.Devices.Modbus;

/// <summary>A line whose far end is a function. It never waits: a read with nothing left is a time-out.</summary>
internal sealed class ScriptedLine(Func<byte[], byte[]> answer, int? baud = 9600) : ISerialLine
{
    private Queue<byte> _unread = [];

    public int? Baud => baud;

    public TimeSpan ReplyTimeout => TimeSpan.FromSeconds(1);

    public int PieceBytes { get; init; } = int.MaxValue;

    public List<byte[]> Requests { get; } = [];

    public TimeSpan LastPause { get; private set; }

    /// <summary>An RTU device that has only these registers, and takes functions 03, 04, 06 and 16.</summary>
    public static byte[] Serve(Dictionary<int, ushort> registers, byte[] request)
    {
        var (first, count) = ((request[2] << 8) | request[3], request[1] == 6 ? 1 : request[5]);
        if (!Enumerable.Range(first, count).All(registers.ContainsKey))
            return ModbusFrames.Rtu(request[0], [(byte)(request[1] | 0x80), 2]);
        if (request[1] is 3 or 4)
            return ModbusFrames.Rtu(request[0], [request[1], (byte)(2 * count), .. Enumerable.Range(first, count).SelectMany(at => new[] { (byte)(registers[at] >> 8), (byte)registers[at] })]);

        foreach (var (index, pair) in request[(request[1] == 6 ? 4 : 7)..^2].Chunk(2).Index())
            registers[first + index] = (ushort)((pair[0] << 8) | pair[1]);
        return ModbusFrames.Rtu(request[0], request[1..6]);
    }

    /// <summary>A PACE pack of 15 cells that gives 12.34 A.</summary>
    public static Dictionary<int, ushort> Pace()
    {
        ushort[] words = [unchecked((ushort)-1234), 4950, 61, 99, 6100, 10_000, 10_500, 42, 0, 0, 0, 0x0C00, 0, 0, 0, .. Enumerable.Repeat((ushort)3300, 15), 0, 215, 220, 225, 210];
        var serial = "PK24A0917".PadRight(20).Chunk(2).Select((pair, index) => (170 + index, (ushort)((pair[0] << 8) | pair[1])));
        return words.Index().Concat(serial).ToDictionary();
    }

    public BmsValues? Read(RegisterMap map, BmsDetail detail = BmsDetail.Whole, int address = 1, bool isRtuOverTcp = false) =>
        new ModbusReader(new DriverContext(new DirectLink(this), null!) { Map = map, Address = address, IsRtuOverTcp = isRtuOverTcp }).Read(this, detail);

    public void Send(ReadOnlySpan<byte> request, TimeSpan pause)
    {
        Requests.Add(request.ToArray());
        (_unread, LastPause) = (new(answer(Requests[^1])), pause);
    }

    public int Receive(Span<byte> buffer, TimeSpan timeout)
    {
        var count = Math.Min(Math.Min(buffer.Length, PieceBytes), _unread.Count);
        for (var at = 0; at < count; at++)
            buffer[at] = _unread.Dequeue();
        return count;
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
