using Akka.Actor;
using GaugeActors.Devices;
using GaugeActors.Time;

namespace GaugeActors.Tenancies;

/// <summary>A bay's side of its talk with the <see cref="TenancyBook"/>. Each message is safe to lose, or to send again.</summary>
internal sealed class Tenant(string bay, IActorRef station)
{
    private int _ended;
    private bool _hasVacated;

    /// <summary>The open stay, once the book has told it.</summary>
    public Tenancy? Stay { get; private set; }

    public void Enter()
    {
        _hasVacated = false;
        station.Tell(new Enter(bay, _ended));
    }

    public void Vacate()
    {
        if (!_hasVacated)
            station.Tell(new Vacate(bay));
        (_ended, Stay, _hasVacated) = (Stay?.Number ?? _ended, null, true);
    }

    public void See(Reading reading, Moment at)
    {
        if (Stay is { First: null })
            station.Tell(new Begin(bay, Stay.Number, reading, at));
    }

    /// <summary>Returns whether the pack's id has changed.</summary>
    public bool Hear(Tenancy tenancy)
    {
        if (tenancy.IsOver || tenancy.Number <= _ended || _hasVacated)
            return false;

        var changed = tenancy.PackId != Stay?.PackId;
        Stay = tenancy;
        return changed;
    }
}
