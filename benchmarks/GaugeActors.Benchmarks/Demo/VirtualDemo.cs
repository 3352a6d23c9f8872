using Akka.Actor;
using Akka.Configuration;
using Akka.Hosting;
using GaugeActors.Cli.Demo;
using GaugeActors.Simulation;
using GaugeActors.Web.Monitoring;

namespace GaugeActors.Benchmarks.Demo;

/// <summary>The swap station of a plain <c>run</c> at its default speed, in virtual time: a viewer's second is a simulated minute.</summary>
internal sealed class VirtualDemo : IAsyncDisposable
{
    public const double Speed = 60;

    private VirtualDemo(SwapStation demo, VirtualStation station)
    {
        (Demo, Station) = (demo, station);
        var (actor, writer) = (ActorRegistry.For(station.System).Get<GaugeStation>(), new ActivityWriter());
        station.Updated += update => Activity.AddRange(writer.Describe(update));
        actor.Tell(new Listen<SwapStatus>(See, On: true));
        demo.Connect(actor);
    }

    public event Action<SwapStatus>? SwapStepped;

    public SwapStation Demo { get; }

    public VirtualStation Station { get; }

    /// <summary>All that a viewer has been told, oldest first.</summary>
    public List<Activity> Activity { get; } = [];

    /// <summary>The swaps that have ended, oldest first.</summary>
    public List<SwapStatus> Swaps { get; } = [];

    /// <param name="folder">The data folder; by default the journal is in memory.</param>
    /// <param name="clock">By default a new one.</param>
    /// <param name="configure">Changes to the default settings.</param>
    public static async Task<VirtualDemo> StartAsync(string? folder = null, VirtualClock? clock = null, Action<GaugeActorsOptions>? configure = null)
    {
        clock ??= new VirtualClock();
        var demo = new SwapStation(new DemoTime(clock, new ViewersClock(clock), Speed), folder);
        return new VirtualDemo(demo, await VirtualStation.StartAsync(demo.Rig, (options => demo.Configure(options, Config.Empty)) + configure, folder));
    }

    public void Watch(double realSeconds) => Station.Run(TimeSpan.FromSeconds(realSeconds * Speed));

    public ScooterPack? PackIn(string? bay) => bay is null ? null : Demo.Packs.All.FirstOrDefault(pack => pack.Bay == bay);

    public async ValueTask DisposeAsync()
    {
        await Station.DisposeAsync();
        Demo.Dispose();
    }

    private void See(SwapStatus swap)
    {
        SwapStepped?.Invoke(swap);
        if (ActivityWriter.Describe(swap) is not { } ended)
            return;
        Activity.Add(ended);
        Swaps.Add(swap);
    }

    /// <summary>Its timers take as many times longer as the demo is sped up.</summary>
    private sealed class ViewersClock(VirtualClock simulated) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => simulated.GetUtcNow();

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            new SlowTimer(simulated.CreateTimer(callback, state, Slow(dueTime), Slow(period)));

        private static TimeSpan Slow(TimeSpan time) => time <= TimeSpan.Zero ? time : time * Speed;

        private sealed class SlowTimer(ITimer timer) : ITimer
        {
            public bool Change(TimeSpan dueTime, TimeSpan period) => timer.Change(Slow(dueTime), Slow(period));

            public void Dispose() => timer.Dispose();

            public ValueTask DisposeAsync() => timer.DisposeAsync();
        }
    }
}
