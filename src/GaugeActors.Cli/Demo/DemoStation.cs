using Akka.Actor;
using Akka.Configuration;
using GaugeActors.Simulation;
using GaugeActors.Web;

namespace GaugeActors.Cli.Demo;

/// <summary>What the simulated stations of <c>run</c> share: the hardware, the viewer's controls, and a customer who acts on each swap.</summary>
internal abstract class DemoStation : IStationSimulator, IDisposable
{
    protected const int BaysPerBus = 4;
    protected const double GlitchRate = 0.002;

    // Enough noise to outlast the retries of all the bays on a bus, so that a bay is seen to restart.
    private const int BurstReads = 100 * BaysPerBus;

    // The longest that a setting's interval may be.
    private static readonly TimeSpan LongestTimeout = TimeSpan.FromDays(30);

    protected DemoStation(DemoTime time) => (Time, Rig, SwapCustomer) = (time, new SimulatedRig(time.Simulated), new DemoCustomer(time.Real, PutIn, TakeOut));

    public SimulatedRig Rig { get; }

    public virtual CustomerBehaviour Customer
    {
        get => SwapCustomer.Behaviour;
        set => SwapCustomer.Behaviour = value;
    }

    protected DemoTime Time { get; }

    protected DemoCustomer SwapCustomer { get; }

    /// <summary>Wires a station to the rig. A swap's time-outs are stretched to last their usual real time, unless the configuration gives them.</summary>
    public void Configure(GaugeActorsOptions options, Config config)
    {
        TimeSpan Stretch(string key, TimeSpan limit) =>
            config.HasPath($"gauge-actors.swaps.{key}") ? limit : TimeSpan.FromTicks(Math.Min((limit * Time.Speed).Ticks, LongestTimeout.Ticks));
        Rig.Configure(options);
        var swaps = options.Swaps;
        (swaps.InTimeout, swaps.OutTimeout) = (Stretch("in-timeout", swaps.InTimeout), Stretch("out-timeout", swaps.OutTimeout));
    }

    /// <summary>Follows a station that has started, until it stops.</summary>
    public virtual void Connect(IActorRef station) => station.Tell(new Listen<SwapStatus>(See, On: true));

    public abstract bool Pull(string bay);

    public abstract bool Insert(string bay);

    public bool Glitch(string bus)
    {
        var line = Rig.Buses.FirstOrDefault(line => line.Name == bus);
        line?.Glitch(BurstReads);
        return line is not null;
    }

    public virtual Task MakeWayAsync(CancellationToken cancel) => Task.CompletedTask;

    public virtual void Dispose() => SwapCustomer.Dispose();

    /// <summary>Told of each step of each swap, on the station's actor.</summary>
    protected virtual void See(SwapStatus swap) => SwapCustomer.See(swap);

    /// <summary>The customer of a swap puts a used pack into a bay.</summary>
    protected abstract void PutIn(string bay, SwapStatus swap);

    /// <summary>The customer of a swap takes a bay's pack away.</summary>
    protected abstract void TakeOut(string bay, SwapStatus swap);
}
