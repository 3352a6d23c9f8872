using System.Net;
using System.Security.Cryptography;
using System.Text;
using GaugeActors.Web.Json;
using Microsoft.AspNetCore.Http;

namespace GaugeActors.Web.Access;

/// <summary>Access control for HTTP requests. Each check returns an error response, or null if the request is allowed.</summary>
internal sealed class AccessControl(HttpOptions options)
{
    private const string Bearer = "Bearer ";

    // The name under which the one unnamed token's orders are recorded.
    private const string TokenHolder = "operator";

    private static readonly object UserKey = new();

    private readonly User[] _users =
    [
        .. options.Token is { } token ? [new User(TokenHolder, HttpRole.Operator, token)] : (User[])[],
        .. options.Users.Select(user => new User(user.Key, user.Value.Role, user.Value.Token!)),
    ];

    public bool HasTokens => _users.Length > 0;

    /// <summary>Who made a request that has passed <see cref="CheckCall"/>; null if there are no tokens.</summary>
    public static string? Who(HttpContext http) => (http.Items[UserKey] as User)?.Name;

    /// <summary>Whether its holder may give orders.</summary>
    public static bool MayAct(HttpContext http) => http.Items[UserKey] is not User { Role: HttpRole.Viewer };

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var address) && IsLoopback(address));

    /// <summary>For everything, the dashboard's files included.</summary>
    public IResult? CheckPage(HttpContext http)
    {
        var headers = http.Response.Headers;
        (headers.XContentTypeOptions, headers.XFrameOptions, headers.ContentSecurityPolicy) = ("nosniff", "DENY", "frame-ancestors 'none'");
        headers["Cross-Origin-Resource-Policy"] = "same-origin";

        // With a token, any Host header is allowed: a DNS-rebinding site has neither the token nor the cookie.
        if (HasTokens)
            return null;
        if (!IsLoopback(http.Connection.RemoteIpAddress) || IsForwarded(http.Request.Headers))
            return Forbidden("This server has no token, so it serves its own machine only. Set gauge-actors.http.token.");
        return IsLoopback(http.Request.Host.Host) ? null : Forbidden("This server has no token, so it answers only to localhost or a loopback address.");
    }

    /// <summary>For data and actions.</summary>
    public IResult? CheckCall(HttpContext http, bool needsToken)
    {
        http.Response.Headers.CacheControl = "no-store";
        if (CheckPage(http) is { } refusal)
            return refusal;
        if (IsFromAnotherSite(http.Request))
            return Forbidden("Requests from another web site are refused.");
        if (!needsToken || !HasTokens)
            return null;
        if ((http.Items[UserKey] = UserOf(http.Request)) is null)
            return Unauthorized(http, "Send a token as \"Authorization: Bearer TOKEN\".");
        return MayAct(http) || HttpMethods.IsGet(http.Request.Method) ? null : Forbidden("This is a viewer's token. Orders need an operator's.");
    }

    /// <summary>Gives a browser its cookie in exchange for the token.</summary>
    public IResult OpenSession(HttpContext http, string offered)
    {
        if (!HasTokens)
            return Results.NoContent();
        if (Array.Find(_users, user => Matches(offered, user.Token)) is not { } user)
            return Unauthorized(http, "That is not a token of this server.");

        http.Response.Cookies.Append(CookieName, user.Session, new CookieOptions { HttpOnly = true, SameSite = SameSiteMode.Strict, Secure = http.Request.IsHttps, IsEssential = true });
        return Results.NoContent();
    }

    // Cookies ignore ports, so two stations on one machine need two names.
    private string CookieName => $"gaugeactors-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(_users[0].Session)))[..4]}";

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

    private User? UserOf(HttpRequest request)
    {
        var (header, cookie) = (request.Headers.Authorization.ToString(), request.Cookies[CookieName]);
        return (header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase) ? Array.Find(_users, user => Matches(header[Bearer.Length..], user.Token)) : null)
            ?? (cookie is null ? null : Array.Find(_users, user => Matches(cookie, user.Session)));
    }

    private sealed class User(string name, HttpRole role, string token)
    {
        public string Name => name;

        public HttpRole Role => role;

        public string Token => token;

        /// <summary>Its cookie is derived from the token, so that the browser never keeps the token itself.</summary>
        public string Session { get; } = Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(token), "session"u8));
    }
}
