using Akka.Actor;
using GaugeActors.Packs;

namespace GaugeActors.Stations;

/// <summary>How the link to a fleet's hub stands. The uplink writes it, and the station's health and metrics read it.</summary>
internal sealed class UplinkState
{
    public const string WarningPrefix = "Uplink: ";

    /// <summary>The station has an uplink.</summary>
    public bool IsInUse { get; set; }

    /// <summary>The hub answered the last request.</summary>
    public bool IsConnected { get; set; }

    /// <summary>Why the last try failed; null if it did not.</summary>
    public string? Fault { get; set; }

    /// <summary>The last stay or hold that the hub refused, and why.</summary>
    public string? LastRefusal { get; set; }

    /// <summary>The packs that may have something to send.</summary>
    public int WaitingPacks { get; set; }

    public long StaysSent { get; set; }

    public long BytesSent { get; set; }

    public long Refused { get; set; }

    public IEnumerable<string> Warnings => new[] { Fault, LastRefusal }.OfType<string>().Select(warning => WarningPrefix + warning);
}

/// <summary>Answered with <see cref="UplinkSetup"/>.</summary>
internal sealed record GetUplinkSetup;

/// <summary>What the uplink is given of its station.</summary>
/// <param name="Options">The station's settings.</param>
/// <param name="Packs">Its journal and its clock.</param>
/// <param name="State">Where to show how the link stands.</param>
internal sealed record UplinkSetup(GaugeActorsOptions Options, PackSetup Packs, UplinkState State) : INoSerializationVerificationNeeded;
