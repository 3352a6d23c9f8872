namespace GaugeActors.Stations;

/// <summary>The state of the link to the back office. The OCPP package writes it, and any thread may read it.</summary>
internal sealed class BackOfficeHealth
{
    /// <summary>Why no message can be sent; null while the station is connected and accepted.</summary>
    public string? Outage { get; set; } = "It has not answered yet.";

    public bool IsOnline => Outage is null;

    /// <summary>The messages that wait in the journal.</summary>
    public int Queued { get; set; }

    /// <summary>The messages that were given up since the station started.</summary>
    public int Dropped { get; set; }

    public IEnumerable<string> Warnings => Outage is { } why ? [FormattableString.Invariant($"The back office is offline. {why} Messages waiting: {Queued}.")] : [];
}
