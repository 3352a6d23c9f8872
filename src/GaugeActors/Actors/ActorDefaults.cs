using Akka.Actor;

namespace GaugeActors.Actors;

/// <summary>The dispatchers, names and supervision that the station's actors have in common.</summary>
internal static class ActorDefaults
{
    public const string Dispatcher = "akka.actor.gauge-actors-dispatcher";
    public const string PortDispatcher = "akka.actor.gauge-actors-port-dispatcher";

    /// <summary>Restarts a failed child however often it fails. The child logs why, in one line.</summary>
    public static SupervisorStrategy AlwaysRestart { get; } = new OneForOneStrategy(-1, -1, Decider.From(Directive.Restart), loggingEnabled: false);

    /// <summary>Makes any text fit to be part of an actor's name.</summary>
    public static string ActorName(string kind, string name) => $"{kind}-{Uri.EscapeDataString(name)}";
}
