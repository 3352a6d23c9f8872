using Akka.Actor;
using GaugeActors.Devices;
using GaugeActors.Time;

namespace GaugeActors.Tenancies;

/// <summary>A bay's side of its talk with the <see cref="TenancyBook"/>. Each message is safe to lose, or to send again.</summary>
/// <remarks>It outlives the bay's restarts, so that an end that the book has not stored is not forgotten.</remarks>
internal sealed class Tenant(string bay, IActorRef station)
{
    private bool _hasVacated, _isEndUnstored;

    /// <summary>The open stay, once the book has told it.</summary>
    public Tenancy? Stay { get; private set; }

    /// <summary>Until the last stay's end is stored, the book would give that stay to the new pack.</summary>
    public void Enter()
    {
        _hasVacated = false;
        if (!_isEndUnstored)
            station.Tell(new Enter(bay));
    }

    public void Vacate()
    {
        if (_hasVacated)
            return;
        (Stay, _hasVacated, _isEndUnstored) = (null, true, true);
        Remind();
    }

    /// <summary>Tells the book again of an end that it has not confirmed.</summary>
    public void Remind()
    {
        if (_isEndUnstored)
            station.Tell(new Vacate(bay));
    }

    /// <summary>A bay that starts again asks the book for its stay.</summary>
    public void Forget() => Stay = null;

    public void See(Reading reading, Moment at)
    {
        if (Stay is { First: null })
            station.Tell(new Begin(bay, Stay.Number, reading, at));
    }

    /// <summary>Returns whether the bay should probe again: the pack's id has changed, or it can now be given one.</summary>
    public bool Hear(Tenancy tenancy)
    {
        if (tenancy.IsOver)
        {
            var wasWaiting = _isEndUnstored && !_hasVacated;
            _isEndUnstored = false;
            return wasWaiting;
        }

        if (_hasVacated || _isEndUnstored)
            return false;

        var changed = tenancy.PackId != Stay?.PackId;
        Stay = tenancy;
        return changed;
    }
}
