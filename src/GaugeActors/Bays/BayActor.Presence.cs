using Akka.Actor;
using GaugeActors.Packs;
using GaugeActors.Tenancies;

namespace GaugeActors.Bays;

// Who is in the bay: by its presence pin if it has one, and by probing its chip.
internal sealed partial class BayActor
{
    private readonly Tenant _tenant;
    private readonly PresencePin? _presence;
    private int _silentProbes;

    // Since the chip was set up. A new actor for the pack would take the record found then for another host's.
    private bool _hasWrittenMemory;

    private bool ChipStays => _station.Options.FindChip(_options.Chip)!.StaysInBay;

    private bool NeedsSetUp => _silentProbes > 0 || (_pack is null && _hasWrittenMemory);

    // A network may lose a request or its answer. A pack that has asked for nothing in this time is announced again.
    private TimeSpan LongestSilence =>
        1.5 * TimeSpan.FromTicks(Math.Min(_station.Options.Timers.Update.Ticks, _station.Options.Timers.VoltageCheck.Ticks)) + TimeSpan.FromSeconds(3);

    private void Poll()
    {
        _probeDue = true;
        _tenant.Remind();
        if (_station.Fleet?.Region is not null && !_busy && _station.Clock.GetElapsedTime(_servedAt) > LongestSilence)
            _pack = null;
        if (_presence is { Latest: null })
            SamplePresence();
        if (_signals.PollAdapter() && _occupant is not null)
            _pack?.Tell(new UpdateNow(_occupant.PackId));
    }

    private void SamplePresence()
    {
        _timers.Start(new Debounce(), _station.Options.Timers.Debounce);
        var changed = _presence!.Sample();
        if (_presence.Latest == false)
            _signals.Lapse();
        if (changed && _presence.IsPresent == false)
            Seat(null, hasLeft: true);
        _probeDue |= changed;
    }

    private void StartProbe()
    {
        _timers.Start(new Probe(), _station.Options.Timers.Presence);
        _link.IsProbing = true;
        if (_presence is null or { IsPresent: true })
            Start(_chip.ProbeAsync(NeedsSetUp ? null : _occupant, _tenant.Stay?.PackId), Probed);
    }

    private void Probed(Occupant? found)
    {
        _timers.Start(new Probe(), _station.Options.Timers.Presence);
        if (_presence?.IsPresent == false)
            return;

        var isThere = found is not null && !ReferenceEquals(found, Occupant.Nobody);
        _silentProbes = isThere ? 0 : Math.Min(_silentProbes + 1, _station.Options.Supervision.SilentProbes);
        if (!isThere)
        {
            // The silence of a chip that stays in the bay is no sign that the pack has changed.
            _signals.Lapse();
            if (_silentProbes == _station.Options.Supervision.SilentProbes)
                Seat(null, hasLeft: _presence is null && (found is not null || !ChipStays));
        }
        else if (found!.IsTenant && found.PackId != _tenant.Stay?.PackId)
        {
            _probeDue |= _tenant.Stay is not null;
            _tenant.Enter();
        }
        else
        {
            Seat(found, hasLeft: !found.IsTenant && _tenant.Stay is not null);
        }
    }

    // The id is another pack's. A tenant starts a new stay, with no name; any other pack has its bay added to its id.
    private void StandAside(Twin twin)
    {
        if (_tenant.Stay?.PackId == twin.PackId)
            Seat(null, hasLeft: true);
        else
            _chip.Twin = twin.PackId;
        _probeDue = true;
    }

    private void Seat(Occupant? found, bool hasLeft)
    {
        if (hasLeft)
            _tenant.Vacate();
        if (found?.IsTwin != true && found?.PackId != _chip.Twin)
            _chip.Twin = null;
        _hasWrittenMemory &= ReferenceEquals(found?.Description, _occupant?.Description);
        if (!ReferenceEquals(found, _occupant))
            (_occupant, _pack) = (found, null);
        _signals.Seat(found is { IsTenant: true } ? _tenant.Stay!.ProvisionalId : found?.PackId);
        _failuresInARow = found is null ? 0 : _failuresInARow;
        Report(_status with
        {
            State = found is null ? BayState.Empty : BayState.Occupied,
            PackId = found?.PackId,
            TakesName = found?.IsTenant ?? false,
            Fault = null,
            Warning = found is not null ? _chip.Trouble : _presence?.IsPresent == true ? "The presence pin shows a pack, but nothing answers." : null,
        });

        // Said again at each probe until the pack's actor asks for a reading, which also brings back one that has died.
        if (_pack is null && _hasWrittenMemory)
        {
            _probeDue = true;
        }
        else if (found is not null && _pack is null)
        {
            var calibration = new Calibration(_options.Gain, _options.GainPpmPerKelvin, _options.OffsetA + found.Description.OffsetA) { IsReversed = _options.Reversed };
            _board.Tell(new PackPresent(found.PackId, new Place(_station.Name, _status.Name), _options.Chip, _station.Rules[_options.Cell], found.Description, calibration, Self, _board)
            {
                WantsStatus = _signals.FollowsPack,
                Stay = found.IsTenant ? _tenant.Stay : null,
                ChipStays = ChipStays,
                IsTwin = found.IsTwin,
            });
        }
    }

    private sealed record Probe;

    private sealed record Debounce;
}
