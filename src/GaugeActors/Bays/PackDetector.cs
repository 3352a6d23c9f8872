using Akka.Actor;
using GaugeActors.Devices.Safety;

namespace GaugeActors.Bays;

/// <summary>Works out which pack is in a bay, from its presence pin if it has one, and from probes of its chip.</summary>
/// <param name="setup">The bay.</param>
/// <param name="chip">Its chip.</param>
/// <param name="onDetected">Called each time that <see cref="Pack"/> has been confirmed or changed.</param>
internal sealed class PackDetector(BaySetup setup, BayChip chip, Action onDetected)
{
    // A cell's nominal voltage against its full one: 3.7 of 4.2 V, or 3.2 of 3.6 V.
    private const double NominalShareOfFull = 0.88;

    private readonly PresencePin? _pin = setup.ReadPresence is { } read ? new PresencePin(read) : null;
    private int _silentProbes;

    // Since the chip was set up. A new actor for the pack would take the record read at set-up for another host's.
    private bool _hasWrittenMemory;

    /// <summary>Null if the bay is empty, or that is not known yet.</summary>
    public DetectedPack? Pack { get; private set; }

    /// <summary>The pack's actor, once it has asked for a reading. Until then the pack is announced at each probe.</summary>
    public IActorRef? PackActor { get; set; }

    public bool IsProbeDue { get; set; }

    /// <summary>The last probe got no answer, or the presence pin has just opened.</summary>
    public bool MayHaveLeft => _silentProbes > 0 || _pin?.Latest == false;

    public bool HasUnsampledPin => _pin is { Latest: null };

    public string? Warning => Pack is not null ? chip.SensorFault : _pin?.IsPresent == true ? "The presence pin shows a pack, but nothing answers." : null;

    public Calibration Calibration =>
        new(setup.Options.Gain, setup.Options.GainPpmPerKelvin, setup.Options.OffsetA + (Pack?.Description.OffsetA ?? 0)) { IsReversed = setup.Options.Reversed };

    private bool NeedsSetUp => _silentProbes > 0 || (PackActor is null && _hasWrittenMemory);

    public void NoteMemoryWrite() => _hasWrittenMemory = true;

    public void SamplePin()
    {
        var changed = _pin!.Sample();
        if (_pin.Latest == false)
            setup.Outputs.EndLease();
        if (changed && _pin.IsPresent == false)
            Detect(null, endsStay: true);
        IsProbeDue |= changed;
    }

    /// <summary>Null if the presence pin shows no pack, so there is nothing to probe.</summary>
    public Task<DetectedPack?>? StartProbe() =>
        _pin is null or { IsPresent: true } ? chip.ProbeAsync(NeedsSetUp ? null : Pack, setup.Stay.Stay?.PackId) : null;

    public void OnProbed(DetectedPack? found)
    {
        if (_pin?.IsPresent == false)
            return;

        if (ReferenceEquals(found, DetectedPack.Swapped))
        {
            Detect(null, endsStay: true);
            (chip.Driver.WasSwapped, IsProbeDue) = (false, true);
            return;
        }

        if (found is null || ReferenceEquals(found, DetectedPack.None))
        {
            _silentProbes = Math.Min(_silentProbes + 1, setup.Supervision.SilentProbes);
            setup.Outputs.EndLease();

            // When a chip that belongs to the bay falls silent, the same pack may still be there.
            if (_silentProbes == setup.Supervision.SilentProbes)
                Detect(null, endsStay: _pin is null && (found is not null || !setup.ChipStays));
            return;
        }

        _silentProbes = 0;
        if (found.IsAnonymous && found.PackId != setup.Stay.Stay?.PackId)
        {
            IsProbeDue |= setup.Stay.Stay is not null;
            setup.Stay.Open();
        }
        else
        {
            Detect(found, endsStay: !found.IsAnonymous && setup.Stay.Stay is not null);
        }
    }

    /// <summary>The id is another pack's. A named stay ends, and a new one begins; an id from a chip has the bay added to it.</summary>
    public void OnDuplicateId(string packId)
    {
        if (setup.Stay.Stay?.PackId == packId)
            Detect(null, endsStay: true);
        else
            chip.DuplicateId = packId;
        IsProbeDue = true;
    }

    /// <summary>The message that starts the pack's actor, or brings back one that has died; null if none is needed yet.</summary>
    public PackPresent? Announcement(IActorRef bay, IActorRef station)
    {
        if (Pack is not { } pack || PackActor is not null || _hasWrittenMemory)
            return null;

        return new PackPresent(pack.PackId, setup.Place, setup.Options.Chip, setup.Rules, pack.Description, Calibration, bay, station)
        {
            HasOutputs = setup.Outputs.HasAny,
            Stay = pack.IsAnonymous ? setup.Stay.Stay : null,
            ChipStays = setup.ChipStays,
            IsTwin = pack.IsTwin,
        };
    }

    // A Smart Battery gauges by itself, so its bay may never have been told its cells in series. Its design voltage shows that.
    private SafetyLimits Limits()
    {
        var cell = Pack!.Description.Memory?.Design?.Over(setup.Rules.Cell) ?? setup.Rules.Cell;
        if (Pack.Description.DesignVoltageV is { } designV && (designV > cell.Series * cell.FullVoltage || designV < cell.Series * cell.EmptyVoltage))
            cell = cell with { Series = Math.Max(1, (int)Math.Round(designV / (NominalShareOfFull * cell.FullVoltage))) };
        return new SafetyLimits(cell, setup.Rules.Flags.HeatC);
    }

    private void Detect(DetectedPack? found, bool endsStay)
    {
        if (endsStay)
            setup.Stay.End();
        if (found?.IsTwin != true && found?.PackId != chip.DuplicateId)
            chip.DuplicateId = null;
        _hasWrittenMemory &= ReferenceEquals(found?.Description, Pack?.Description);
        if (!ReferenceEquals(found, Pack))
            (Pack, PackActor) = (found, null);
        setup.Outputs.OnPackFound(found is { IsAnonymous: true } ? setup.Stay.Stay!.ProvisionalId : found?.PackId, found?.PackId, Limits);

        // The chip is set up again before the pack is announced, so that its record is read afresh.
        IsProbeDue |= PackActor is null && _hasWrittenMemory;
        onDetected();
    }
}
