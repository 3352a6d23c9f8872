namespace GaugeActors.Bays;

/// <summary>A bay's presence switch. A change counts when two samples in a row show it.</summary>
internal sealed class PresencePin(Func<bool> read)
{
    /// <summary>The last sample, which is enough to stop a charger.</summary>
    public bool? Latest { get; private set; }

    /// <summary>Null until the switch has been steady once.</summary>
    public bool? IsPresent { get; private set; }

    /// <summary>Returns whether <see cref="IsPresent"/> changed.</summary>
    public bool Sample()
    {
        var (before, now) = (Latest, read());
        Latest = now;
        if (now != before || now == IsPresent)
            return false;
        IsPresent = now;
        return true;
    }
}
