using System.Threading.Channels;
using GaugeActors.Stations;
using GaugeActors.Storage;

namespace GaugeActors.Ocpp;

/// <summary>What the actor and the link share. The station's name is null unless it shares its journal with others.</summary>
internal sealed record OcppSetup(
    GaugeOcppOptions Options, GaugeActorsOptions Station, StationJournal Journal, string? StationName, BackOfficeHealth Health, Func<double?, Refusal?> CheckBudget)
{
    /// <summary>How long an actor in this process may take to answer.</summary>
    public static readonly TimeSpan AskTimeout = TimeSpan.FromSeconds(10);

    /// <summary>The bays' names. An <c>evseId</c> is a place in this list, from 1.</summary>
    public string[] Bays { get; } = [.. Station.Bays.Keys];

    /// <summary>Wakes the link when there is something to send.</summary>
    public Channel<bool> Wake { get; } = Channel.CreateBounded<bool>(1);

    /// <summary>0, which is the station as a whole, for a bay that is no longer configured.</summary>
    public int EvseOf(string bay) => Array.IndexOf(Bays, bay) + 1;

    public string? BayOf(int evseId) => evseId >= 1 ? Bays.ElementAtOrDefault(evseId - 1) : null;
}
