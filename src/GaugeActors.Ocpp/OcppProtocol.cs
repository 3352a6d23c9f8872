using Akka.Actor;
using GaugeActors.Events;

namespace GaugeActors.Ocpp;

/// <summary>A request, in either direction.</summary>
internal sealed record Call(string Action, object Payload)
{
    /// <summary>Leaves out the payload, which may hold a customer's token.</summary>
    public override string ToString() => Action;
}

/// <summary>The answer to a request from the back office, and the requests that are to follow it.</summary>
internal sealed record Reply(object Payload, params Call[] Then) : INoSerializationVerificationNeeded
{
    public static Reply Of(string status, string? reasonCode = null, string? why = null) =>
        new(new { status, statusInfo = reasonCode is null ? null : new { reasonCode, additionalInfo = why } });
}

/// <summary>A request from the back office. Answered with a <see cref="Reply"/> or an <see cref="RpcException"/>.</summary>
internal sealed record Incoming(string Action, Fields Payload) : INoSerializationVerificationNeeded;

/// <summary>Asks for the oldest message that waits, having removed one that is done with. Answered with <see cref="NextMessage"/>.</summary>
internal sealed record TakeNext(long? Done, bool WasDropped) : INoSerializationVerificationNeeded;

internal sealed record NextMessage(OcppMessage? Message) : INoSerializationVerificationNeeded;

/// <summary>The back office has accepted a boot, so it is to be told every bay's status.</summary>
internal sealed record Booted : INoSerializationVerificationNeeded;

/// <summary>Asks whether the back office accepted this token lately. Answered with a <see cref="bool"/>.</summary>
internal sealed record IsKnown(string Hash) : INoSerializationVerificationNeeded;
