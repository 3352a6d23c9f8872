using Akka.Actor;
using GaugeActors.Time;

namespace GaugeActors.Hub.Writing;

/// <summary>Asks for the <see cref="HubNode"/>, from this process.</summary>
internal sealed record GetHubNode;

/// <summary>Has a node refresh itself each second, off the actors' threads, and hands it to the routes.</summary>
internal sealed class HubActor : ReceiveActor
{
    private static readonly TimeSpan RefreshEvery = TimeSpan.FromSeconds(1);

    private readonly ActorTimers _timers;

    public HubActor(HubNode node)
    {
        _timers = new ActorTimers(node.Options.Clock, Self);
        Receive<GetHubNode>(_ => Sender.Tell(node));
        Receive<Refresh>(_ => Task.Run(node.Refresh).PipeTo(Self, success: () => new Refreshed(), failure: _ => new Refreshed()));
        Receive<Refreshed>(_ => _timers.Start(new Refresh(), RefreshEvery));
        Self.Tell(new Refresh());
    }

    protected override void PostStop() => _timers.Dispose();

    private sealed record Refresh;

    private sealed record Refreshed;
}
