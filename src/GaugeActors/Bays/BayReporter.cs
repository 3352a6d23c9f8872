using Akka.Actor;

namespace GaugeActors.Bays;

/// <summary>Tells the station, and the bay's pack, whatever has changed in the bay since they were last told.</summary>
internal sealed class BayReporter(BayStatus first, BayOutputs outputs, IActorRef station)
{
    private (BayCharging? Charging, IActorRef? Pack) _told;
    private PowerDemand? _demand;

    public BayStatus Status { get; private set; } = first;

    public void Report(BayStatus status, IActorRef? pack)
    {
        var charging = outputs.Charging;
        if (!ReferenceEquals(charging, _told.Charging))
            station.Tell(charging);
        if (!ReferenceEquals(charging, _told.Charging) || !ReferenceEquals(pack, _told.Pack))
            pack?.Tell(charging);
        _told = (charging, pack);

        status = status.Charger == outputs.Charger ? status : status with { Charger = outputs.Charger };
        if (status != Status)
            station.Tell(Status = status);
        if (outputs.Demand is { } demand && demand != _demand)
            station.Tell(_demand = demand);
        foreach (var alarm in outputs.UnstoredAlarms.TakeUnsent())
            station.Tell(alarm);
    }
}
