using Akka.Actor;
using GaugeActors.Devices;

namespace GaugeActors.Buses;

/// <summary>A link for a charger, whose driver outlives the bus's actor. That actor's work is lost when it is replaced, so none is waited for without end.</summary>
internal sealed class LastingBusLink(Func<IActorRef> bus, string device, Route route, TimeProvider clock) : IDeviceLink
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    public TimeProvider Clock => clock;

    public Task<TResult> RunAsync<TPort, TResult>(Func<TPort, TResult> transaction)
        where TPort : IBusPort => new BusLink(bus(), device, route, clock) { SkipsBreaker = true }.RunAsync(transaction).WaitAsync(Timeout, clock);
}
