using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>The truth about one bay: who is in it, and whether its charger runs.</summary>
internal sealed class Slot(SimulatedBay bay, Rack rack)
{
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

    public void Insert(SimulatedChip pack)
    {
        (Pack, Visit) = (pack, Visit + 1);
        bay.Insert(pack);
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
        (Pack, WasSeenEmpty, WasStoredEmpty) = (null, false, false);
    }

    public void Switch(bool on)
    {
        IsCharging = on;
        (Pack?.Cell as ModelCell)?.EnableCharger(on || !HasPin);
    }
}
