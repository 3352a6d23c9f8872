using GaugeActors.Devices;

namespace GaugeActors.Tests.Support;

/// <summary>Puts a driver straight on a port, with no actor and no retries.</summary>
internal sealed class DirectLink(IBusPort port, Route route = default) : IDeviceLink
{
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public Task<TResult> RunAsync<TPort, TResult>(Func<TPort, TResult> transaction)
        where TPort : IBusPort
    {
        port.Connect(route);
        try
        {
            return Task.FromResult(transaction((TPort)port));
        }
        finally
        {
            port.Release();
        }
    }
}
