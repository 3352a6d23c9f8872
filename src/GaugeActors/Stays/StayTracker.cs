using Akka.Actor;
using GaugeActors.Devices;
using GaugeActors.Events;
using GaugeActors.Time;

namespace GaugeActors.Stays;

/// <summary>Keeps one bay's stay in step with the <see cref="StayRegistry"/>. Each message is safe to lose, or to send again.</summary>
/// <remarks>It outlives the bay's restarts, so that an end that the registry has not stored is not forgotten.</remarks>
internal sealed class StayTracker(string bay, IActorRef station)
{
    private bool _hasEnded, _isEndUnstored;

    /// <summary>The open stay, once the registry has told it.</summary>
    public Stay? Stay { get; private set; }

    /// <summary>Until the last stay's end is stored, the registry would give that stay to the new pack.</summary>
    public void Open()
    {
        _hasEnded = false;
        if (!_isEndUnstored)
            station.Tell(new OpenStay(bay));
    }

    public void End()
    {
        if (_hasEnded)
            return;
        (Stay, _hasEnded, _isEndUnstored) = (null, true, true);
        ResendEnd();
    }

    /// <summary>Tells the registry again of an end that it has not confirmed.</summary>
    public void ResendEnd()
    {
        if (_isEndUnstored)
            station.Tell(new EndStay(bay));
    }

    /// <summary>A bay that starts again asks the registry for its stay.</summary>
    public void Forget() => Stay = null;

    public void OnReading(Reading reading, Moment at)
    {
        if (Stay is { First: null })
            station.Tell(new FirstReading(bay, Stay.Number, reading, at));
    }

    /// <summary>Returns whether the bay should probe again: the pack's id has changed, or it can now be given one.</summary>
    public bool OnStay(Stay stay)
    {
        if (stay.IsOver)
        {
            var wasWaiting = _isEndUnstored && !_hasEnded;
            _isEndUnstored = false;
            return wasWaiting;
        }

        if (_hasEnded || _isEndUnstored)
            return false;

        var changed = stay.PackId != Stay?.PackId;
        Stay = stay;
        return changed;
    }
}
