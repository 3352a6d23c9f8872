using System.Net;

namespace GaugeActors.Uplink.Syncing;

/// <summary>The hub, or a proxy before it, answered with an error.</summary>
internal sealed class HubRefusedException(HttpStatusCode status, string reason, TimeSpan? retryAfter = null) : IOException($"The hub answered {(int)status}: {reason}")
{
    public HttpStatusCode Status => status;

    public TimeSpan? RetryAfter => retryAfter;

    /// <summary>A part of the same upload may be taken.</summary>
    public bool IsForContent => status is HttpStatusCode.BadRequest or HttpStatusCode.RequestEntityTooLarge;
}
