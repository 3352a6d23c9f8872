namespace GaugeActors.Devices.Serial;

/// <summary>A line that carries a request and then its answer: a UART, RS-485, or a TCP connection.</summary>
public interface ISerialLine : IBusPort
{
    /// <summary>Its speed, at 8N1; null for a TCP connection.</summary>
    int? Baud { get; }

    /// <summary>How long to wait for an answer to begin, and for each further piece of it.</summary>
    TimeSpan ReplyTimeout { get; }

    /// <summary>Drops whatever is unread, and sends a request.</summary>
    /// <param name="request">The bytes.</param>
    /// <param name="pause">The least time between the last byte on the line and the request.</param>
    void Send(ReadOnlySpan<byte> request, TimeSpan pause);

    /// <summary>Takes the bytes that have come, waiting for the first. Returns their number, which is 0 if the time ran out.</summary>
    int Receive(Span<byte> buffer, TimeSpan timeout);
}
