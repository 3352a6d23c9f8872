using GaugeActors.Simulation;

namespace GaugeActors.Tests.Support;

/// <summary>Talks to a simulated serial line with no driver.</summary>
internal static class SerialExchange
{
    /// <summary>Sends a request in a transaction of its own, and returns all that comes back.</summary>
    public static byte[] Exchange(this SimulatedSerialLine line, byte[] request, TimeSpan? pause = null)
    {
        line.Connect(default);
        try
        {
            var buffer = new byte[4096];
            line.Send(request, pause ?? Seconds(0.02));
            return buffer[..line.Receive(buffer, TimeSpan.Zero)];
        }
        finally
        {
            line.Release();
        }
    }
}
