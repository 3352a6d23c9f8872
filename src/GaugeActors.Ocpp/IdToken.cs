using System.Security.Cryptography;
using System.Text;
using GaugeActors.Events;

namespace GaugeActors.Ocpp;

/// <summary>A customer's token, as OCPP carries it.</summary>
internal sealed class IdToken(string? value, string? type)
{
    public const int LongestValue = 255, LongestType = 20;

    public object Json => new { idToken = value ?? "", type = Type };

    /// <summary>What it is known by while the back office is away. OCPP's tokens ignore case.</summary>
    public string Hash => Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes($"{Type}\n{value}".ToUpperInvariant())));

    private string Type => value is null ? "NoAuthorization" : type ?? "Local";

    public OcppToken KnownUntil(DateTimeOffset expiry) => new() { Hash = Hash, ExpiresUtcTicks = expiry.UtcTicks };
}
