using GaugeActors.Devices;
using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Serial;
using GaugeActors.Gauging;

namespace GaugeActors.Tests.Devices.Bms;

/// <summary>A line whose far end is a function from each request to the bytes then heard. A timeout takes no time, and is counted.</summary>
internal sealed class ScriptedLine(Func<byte[], IEnumerable<byte>> answer, int pieceSize = int.MaxValue) : ISerialLine
{
    private IEnumerator<byte> _unread = Enumerable.Empty<byte>().GetEnumerator();

    public List<byte[]> Requests { get; } = [];

    public List<TimeSpan> Pauses { get; } = [];

    public int Timeouts { get; private set; }

    public int BytesRead { get; private set; }

    public int? Baud => 9600;

    public TimeSpan ReplyTimeout => TimeSpan.FromMilliseconds(250);

    public static IBmsReader Reader(string chip, int? address = null) =>
        ChipKind.Find(chip)!.CreateReader!(new DriverContext(null!, CellProfile.Shipped("generic-nmc")!.Cell) { Address = address });

    public BmsValues? Read(string chip, BmsDetail detail = BmsDetail.Whole, int? address = null) => Reader(chip, address).Read(this, detail);

    public void Send(ReadOnlySpan<byte> request, TimeSpan pause)
    {
        Requests.Add(request.ToArray());
        Pauses.Add(pause);
        _unread = answer(Requests[^1]).GetEnumerator();
    }

    public int Receive(Span<byte> buffer, TimeSpan timeout)
    {
        var count = 0;
        while (count < Math.Min(pieceSize, buffer.Length) && _unread.MoveNext())
            buffer[count++] = _unread.Current;
        (Timeouts, BytesRead) = (Timeouts + (count == 0 ? 1 : 0), BytesRead + count);
        return count;
    }

    public void Connect(Route route)
    {
    }

    public void Release()
    {
    }

    public void Dispose() => _unread.Dispose();
}
