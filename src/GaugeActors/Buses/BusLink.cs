using Akka.Actor;
using GaugeActors.Devices;

namespace GaugeActors.Buses;

/// <summary>A driver's work for the bus. It holds code, so it never leaves the process.</summary>
internal abstract class Transaction(string bay) : INoSerializationVerificationNeeded
{
    public string Bay => bay;

    public bool IsProbe { get; init; }

    /// <summary>It is tried even while others of its name keep failing, as a charger's stop must be.</summary>
    public bool SkipsBreaker { get; init; }

    public int Retries { get; set; }

    public abstract void Run(IBusPort port);

    public abstract void Complete();

    public abstract void Fail(Exception error);
}

/// <summary>Carries one driver's transactions to its bus actor.</summary>
internal sealed class BusLink(IActorRef bus, string bay, Route route, TimeProvider clock) : IDeviceLink
{
    private readonly Route _route = route;
    private volatile bool _closed;

    public TimeProvider Clock => clock;

    /// <summary>The bay is probing for a pack, and no pack waits for this work.</summary>
    public bool IsProbing { get; set; }

    public bool SkipsBreaker { get; init; }

    public Task<TResult> RunAsync<TPort, TResult>(Func<TPort, TResult> transaction)
        where TPort : IBusPort
    {
        var work = new Work<TPort, TResult>(this, bay, transaction) { IsProbe = IsProbing, SkipsBreaker = SkipsBreaker };
        bus.Tell(work, ActorRefs.NoSender);
        return work.Task;
    }

    /// <summary>Keeps what is left of a restarted bay's work off the bus.</summary>
    public void Close() => _closed = true;

    private sealed class Work<TPort, TResult>(BusLink link, string bay, Func<TPort, TResult> body) : Transaction(bay)
    {
        // The driver carries on inline, on the bus's thread: it only does arithmetic before its next transaction.
        private readonly TaskCompletionSource<TResult> _done = new();
        private TResult? _result;

        public Task<TResult> Task => _done.Task;

        public override void Run(IBusPort port)
        {
            if (link._closed)
                throw new OperationCanceledException();

            port.Connect(link._route);
            try
            {
                _result = body(port is TPort wires ? wires : throw new ChipRefusedException($"The bus is no {typeof(TPort).Name}."));
            }
            finally
            {
                port.Release();
            }
        }

        public override void Complete() => _done.SetResult(_result!);

        public override void Fail(Exception error) => _done.SetException(error);
    }
}
