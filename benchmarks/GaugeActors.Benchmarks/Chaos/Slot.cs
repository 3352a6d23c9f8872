using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>The truth about one bay: who is in it, and whether its charger runs.</summary>
internal sealed class Slot(SimulatedBay bay, Rack rack)
{
    private bool _isWakePinHigh = true;

    public SimulatedBay Bay => bay;

    public Rack Rack => rack;

    public string Name => bay.Name;

    public SimulatedChip? Pack { get; private set; }

    /// <summary>Counts the packs put in.</summary>
    public int Visit { get; private set; }

    /// <summary>The running station has seen that the last pack left.</summary>
    public bool WasSeenEmpty { get; set; } = true;

    /// <summary>It saw that while its journal worked, so a crash can't make it forget.</summary>
    public bool WasStoredEmpty { get; set; } = true;

    /// <summary>Its enable pin is on.</summary>
    public bool IsCharging { get; private set; }

    public bool HasPin => bay.Options.Pins.ChargerEnable is not null;

    /// <summary>Its charger would deliver current.</summary>
    public bool IsOn => (IsCharging || !HasPin) && bay.Charger?.IsOn != false;

    /// <summary>A write to turn its pin off has failed, and none has worked since.</summary>
    public bool MayBeStuckOn { get; set; }

    /// <summary>When the station was last unable to write its charger's set-points.</summary>
    public TimeSpan? LastUnreachableAt { get; set; }

    /// <summary>While set, the charger's pin can't be written.</summary>
    public bool IsPinStuck { get; set; }

    /// <summary>The last reading published from here by the running station, and when it was taken.</summary>
    public (PackStatus Pack, TimeSpan At)? Heard { get; set; }

    /// <summary>Its adapter is plugged in. Only a bay with the low-power scheme is ever without.</summary>
    public bool HasAdapter { get; set; } = true;

    /// <summary>Its gauge is shut down, or hibernates.</summary>
    public bool IsAsleep => Pack is SimulatedImpedanceTrack { Mode: GaugeMode.Shutdown or GaugeMode.Hibernate };

    /// <summary>The name that the station took for the pack that is here, and when; null if anything since could rightly have ended it.</summary>
    public (string Id, TimeSpan At)? Named { get; set; }

    public void SetWakePin(bool high)
    {
        _isWakePinHigh = high;
        (Pack as SimulatedImpedanceTrack)?.SetWakePin(high);
    }

    public void Insert(SimulatedChip pack)
    {
        (Pack, Visit) = (pack, Visit + 1);
        bay.Insert(pack);
        SetWakePin(_isWakePinHigh);
        Switch(IsCharging);
    }

    public void Pull()
    {
        if (Pack?.Cell is not ModelCell cell)
            return;

        cell.EnableCharger(true);
        if (rack.StaysInBay)
            cell.Rest();
        else
            bay.Pull();
        (Pack, WasSeenEmpty, WasStoredEmpty, Named) = (null, false, false, null);
    }

    public void Switch(bool on)
    {
        IsCharging = on;
        (Pack?.Cell as ModelCell)?.EnableCharger(on || !HasPin);
    }
}
