using GaugeActors.Events;

namespace GaugeActors.Ocpp;

/// <summary>Gathers one <see cref="OcppChange"/>, which is stored whole or not at all.</summary>
internal sealed class ChangeBuilder(OcppState state, DateTimeOffset now)
{
    private const int LongestInfo = 500;

    private readonly List<OcppMessage> _queued = [];

    public DateTimeOffset Now => now;

    public string Timestamp => Fields.Timestamp(now);

    public List<OcppBay> Bays { get; } = [];

    public List<OcppSetting> Settings { get; } = [];

    public List<OcppToken> Tokens { get; } = [];

    public OcppSwapProgress? Swap { get; set; }

    public bool IsEmpty => _queued.Count + Bays.Count + Settings.Count + Tokens.Count == 0 && Swap is null;

    private long NextNumber => state.LastNumber + _queued.Count + 1;

    public void Set(string key, string? value) => Settings.Add(new OcppSetting { Key = key, Value = value });

    public void Queue(Call call) => _queued.Add(new OcppMessage { Number = NextNumber, Id = Guid.NewGuid().ToString(), Action = call.Action, Payload = Fields.Write(call.Payload) });

    /// <summary>Queues a <c>NotifyEvent</c> that raises or clears a component's <c>Problem</c>.</summary>
    public void QueueProblem(object component, string techCode, string? techInfo, bool isRaised, string? transactionId = null) => Queue(new Call("NotifyEvent", new
    {
        generatedAt = Timestamp,
        seqNo = 0,
        eventData = new[]
        {
            new
            {
                eventId = (int)(NextNumber % int.MaxValue),
                timestamp = Timestamp,
                trigger = "Alerting",
                actualValue = isRaised ? "true" : "false",
                cleared = !isRaised,
                techCode,
                techInfo = techInfo?[..Math.Min(techInfo.Length, LongestInfo)],
                transactionId,
                component,
                variable = new { name = "Problem" },
                eventNotificationType = "HardWiredNotification",
            },
        },
    }));

    /// <summary>If the outbox would overflow, its oldest messages give way, but never a <c>BatterySwap</c>.</summary>
    public OcppChange Build(int maxQueued) => new()
    {
        Queued = [.. _queued],
        Removed = [.. state.Outbox.Values.Concat(_queued).Where(message => message.Action != SwapReporter.Action).Take(state.Outbox.Count + _queued.Count - maxQueued).Select(message => message.Number)],
        Bays = [.. Bays],
        Swap = Swap,
        Settings = [.. Settings],
        Tokens = [.. Tokens],
        LastNumber = NextNumber - 1,
    };
}
