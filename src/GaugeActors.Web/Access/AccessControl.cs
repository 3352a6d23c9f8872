using System.Net;
using System.Security.Cryptography;
using System.Text;
using GaugeActors.Web.Json;
using Microsoft.AspNetCore.Http;

namespace GaugeActors.Web.Access;

/// <summary>Access control for HTTP requests. Each check returns an error response, or null if the request is allowed.</summary>
internal sealed class AccessControl(string? token)
{
    private const string Bearer = "Bearer ";

    // The cookie is derived from the token, so that the browser never keeps the token itself.
    private readonly string? _session = token is null ? null : Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(token), "session"u8));

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var address) && IsLoopback(address));

    /// <summary>For everything, the dashboard's files included.</summary>
    public IResult? CheckPage(HttpContext http)
    {
        var headers = http.Response.Headers;
        (headers.XContentTypeOptions, headers.XFrameOptions, headers.ContentSecurityPolicy) = ("nosniff", "DENY", "frame-ancestors 'none'");
        headers["Cross-Origin-Resource-Policy"] = "same-origin";

        // With a token, any Host header is allowed: a DNS-rebinding site has neither the token nor the cookie.
        if (token is not null)
            return null;
        if (!IsLoopback(http.Connection.RemoteIpAddress) || IsForwarded(http.Request.Headers))
            return Forbidden("This station has no token, so it serves its own machine only. Set gauge-actors.http.token.");
        return IsLoopback(http.Request.Host.Host) ? null : Forbidden("This station has no token, so it answers only to localhost or a loopback address.");
    }

    /// <summary>For data and actions.</summary>
    public IResult? CheckCall(HttpContext http, bool needsToken)
    {
        http.Response.Headers.CacheControl = "no-store";
        if (CheckPage(http) is { } refusal)
            return refusal;
        if (IsFromAnotherSite(http.Request))
            return Forbidden("Requests from another web site are refused.");
        return needsToken && !HasToken(http.Request) ? Unauthorized(http, "Send the station's token as \"Authorization: Bearer TOKEN\".") : null;
    }

    /// <summary>Gives a browser its cookie in exchange for the token.</summary>
    public IResult OpenSession(HttpContext http, string offered)
    {
        if (token is null)
            return Results.NoContent();
        if (!Matches(offered, token))
            return Unauthorized(http, "That is not the station's token.");

        http.Response.Cookies.Append(CookieName, _session!, new CookieOptions { HttpOnly = true, SameSite = SameSiteMode.Strict, Secure = http.Request.IsHttps, IsEssential = true });
        return Results.NoContent();
    }

    // Cookies ignore ports, so two stations on one machine need two names.
    private string CookieName => $"gaugeactors-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(_session!)))[..4]}";

    private static bool IsLoopback(IPAddress? address) => address is not null && IPAddress.IsLoopback(address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address);

    // A proxy on this machine makes everyone look local.
    private static bool IsForwarded(IHeaderDictionary headers) => headers.ContainsKey("Forwarded") || headers.ContainsKey("X-Forwarded-For");

    // Browsers send Sec-Fetch-Site only to loopback and HTTPS; elsewhere Origin has to do. Programs send neither.
    private static bool IsFromAnotherSite(HttpRequest request) => request.Headers["Sec-Fetch-Site"].ToString() switch
    {
        "same-origin" or "none" => false,
        "" => request.Headers.Origin.ToString() is { Length: > 0 } origin
            && !origin.EndsWith($"://{request.Host.Value}", StringComparison.OrdinalIgnoreCase),
        _ => true,
    };

    // Hashing first hides the length too.
    private static bool Matches(string offered, string secret) =>
        CryptographicOperations.FixedTimeEquals(SHA256.HashData(Encoding.UTF8.GetBytes(offered)), SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    private static IResult Forbidden(string detail) => Problem.Of(StatusCodes.Status403Forbidden, detail);

    private static IResult Unauthorized(HttpContext http, string detail)
    {
        http.Response.Headers.WWWAuthenticate = "Bearer";
        return Problem.Of(StatusCodes.Status401Unauthorized, detail);
    }

    private bool HasToken(HttpRequest request)
    {
        var header = request.Headers.Authorization.ToString();
        return token is null
            || (header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase) && Matches(header[Bearer.Length..], token))
            || (request.Cookies[CookieName] is { } cookie && Matches(cookie, _session!));
    }
}
