namespace GaugeActors.Devices;

/// <summary>A driver whose ordinary reading may configure its chip, and that can also take one that does not.</summary>
internal interface IPeekable
{
    /// <summary>Reads the chip last identified, as it stands.</summary>
    Task<Reading> PeekAsync();
}
