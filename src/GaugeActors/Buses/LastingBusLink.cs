using Akka.Actor;
using GaugeActors.Devices;

namespace GaugeActors.Buses;

/// <summary>A link for a charger, whose driver outlives the bus's actor. That actor's work is lost when it is replaced, so none is waited for without end.</summary>
internal sealed class LastingBusLink(Func<IActorRef> bus, string device, Route route, TimeProvider clock) : IDeviceLink
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    private (IActorRef Bus, Task Work)? _last;

    public TimeProvider Clock => clock;

    public async Task<TResult> RunAsync<TPort, TResult>(Func<TPort, TResult> transaction)
        where TPort : IBusPort
    {
        // A bus that hangs is given one transaction at a time, or its mailbox would grow with each retry.
        if (_last is ({ } holder, { IsCompleted: false } unfinished) && holder.Equals(bus()))
            await Task.WhenAny(unfinished).WaitAsync(Timeout, clock).ConfigureAwait(false);

        var actor = bus();
        var work = new BusLink(actor, device, route, clock) { SkipsBreaker = true }.RunAsync(transaction);
        _last = (actor, work);
        return await work.WaitAsync(Timeout, clock).ConfigureAwait(false);
    }
}
