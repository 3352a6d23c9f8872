using System.Collections.Concurrent;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Dispatch;
using GaugeActors.Actors;

namespace GaugeActors.Simulation.Time;

/// <summary>Holds actors' mailbox runs for one thread to take in order, so that it knows when all is quiet.</summary>
internal sealed class RunQueue : Setup
{
    private readonly ConcurrentQueue<IRunnable> _runs = new();
    private volatile Hold _hold = Hold.Station;
    private int _onPool;

    /// <summary>Whose runs are held. The rest go to the thread pool, as Akka needs while it starts and stops.</summary>
    public enum Hold
    {
        None,
        Station,
        All,
    }

    /// <summary>Changes whose runs are held, once those on the thread pool have finished.</summary>
    public void Set(Hold hold)
    {
        SpinWait.SpinUntil(() => hold == Hold.None || Volatile.Read(ref _onPool) == 0);
        _hold = hold;
        while (hold == Hold.None && _runs.TryDequeue(out var run))
            RunOnPool(run);
    }

    /// <summary>Runs all that is queued, and all that it causes. False if there was nothing.</summary>
    public bool Drain()
    {
        var any = false;
        for (; _runs.TryDequeue(out var run); any = true)
            run.Run();
        return any;
    }

    private void RunOnPool(IRunnable run)
    {
        Interlocked.Increment(ref _onPool);
        ThreadPool.QueueUserWorkItem(_ =>
        {
            run.Run();
            Interlocked.Decrement(ref _onPool);
        });
    }

    /// <summary>The executor that a dispatcher names in HOCON.</summary>
    public sealed class Configurator(Config config, IDispatcherPrerequisites prerequisites) : ExecutorServiceConfigurator(config, prerequisites)
    {
        public override ExecutorService Produce(string id) => new Executor(
            id, Prerequisites.Settings.Setup.Get<RunQueue>().Value, id == ActorDefaults.Dispatcher ? Hold.Station : Hold.All);
    }

    private sealed class Executor(string id, RunQueue queue, Hold heldFrom) : ExecutorService(id)
    {
        public override void Execute(IRunnable run)
        {
            if (queue._hold >= heldFrom)
                queue._runs.Enqueue(run);
            else
                queue.RunOnPool(run);
        }

        public override void Shutdown()
        {
        }
    }
}
