using GaugeActors.Events;

namespace GaugeActors.Ocpp;

/// <summary>What the link keeps in the journal.</summary>
internal sealed class OcppState
{
    public SortedDictionary<long, OcppMessage> Outbox { get; } = [];

    public Dictionary<string, OcppBay> Bays { get; } = [];

    public Dictionary<string, string> Settings { get; } = [];

    /// <summary>When each known token expires, in UTC ticks, by its hash.</summary>
    public Dictionary<string, long> Tokens { get; } = [];

    /// <summary>Null until the station's swaps have first been seen.</summary>
    public OcppSwapProgress? Swap { get; private set; }

    public long LastNumber { get; private set; }

    public void Apply(OcppChange change)
    {
        (Swap, LastNumber) = (change.Swap ?? Swap, Math.Max(LastNumber, change.LastNumber));
        Array.ForEach(change.Queued, message => Outbox[message.Number] = message);
        Array.ForEach(change.Removed, number => Outbox.Remove(number));
        Array.ForEach(change.Bays, bay => Bays[bay.Name] = bay);
        foreach (var setting in change.Settings)
        {
            if (setting.Value is null)
                Settings.Remove(setting.Key);
            else
                Settings[setting.Key] = setting.Value;
        }

        foreach (var token in change.Tokens)
        {
            if (token.ExpiresUtcTicks == 0)
                Tokens.Remove(token.Hash);
            else
                Tokens[token.Hash] = token.ExpiresUtcTicks;
        }
    }

    public OcppChange Snapshot() => new()
    {
        Queued = [.. Outbox.Values],
        Bays = [.. Bays.Values],
        Swap = Swap,
        Settings = [.. Settings.Select(setting => new OcppSetting { Key = setting.Key, Value = setting.Value })],
        Tokens = [.. Tokens.Select(token => new OcppToken { Hash = token.Key, ExpiresUtcTicks = token.Value })],
        LastNumber = LastNumber,
    };
}
