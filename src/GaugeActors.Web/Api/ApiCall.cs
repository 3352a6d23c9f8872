using System.Globalization;
using System.Text.Json;
using GaugeActors.Web.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace GaugeActors.Web.Api;

/// <summary>Reads one request. ASP.NET's own binding would use the host's JSON settings, and refuse bad input without saying why.</summary>
internal sealed class ApiCall(HttpContext http, string pattern)
{
    /// <summary>Room for the export of a pack with a long life.</summary>
    public const int MostBodyBytes = 1024 * 1024;

    public HttpContext Http => http;

    public CancellationToken Cancel => http.RequestAborted;

    /// <summary>The name of the caller's token; null if there are no tokens.</summary>
    public string? Who => Access.AccessControl.Who(http);

    public string Id => Segment("id");

    // ASP.NET decodes all of a path but %2F, after which "a/b" and "a%2Fb" look alike. The raw target tells them apart.
    public string Segment(string name)
    {
        var routed = (string)http.Request.RouteValues[name]!;
        if (!routed.Contains("%2F", StringComparison.OrdinalIgnoreCase))
            return routed;

        var fromEnd = pattern.Split('/').SkipWhile(segment => segment != $"{{{name}}}").Count();
        var raw = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0].TrimEnd('/').Split('/');
        return Uri.UnescapeDataString(raw.Length > fromEnd ? raw[^fromEnd] : routed);
    }

    public T? Query<T>(QueryKey key)
        where T : struct, IParsable<T>
    {
        var values = http.Request.Query[key.Name];
        if (values is [] or [""] && !key.Required)
            return null;

        // .NET takes a comma for a thousands separator, and would read 1,5 as 15.
        return values is [{ } text] && !text.Contains(',', StringComparison.Ordinal) && T.TryParse(text, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw Wrong(key);
    }

    /// <summary>An ISO 8601 date or time, which is UTC unless it says otherwise; null if it is missing.</summary>
    public DateTimeOffset? Time(QueryKey key) => Text(key) is not { } text ? null
        : DateTimeOffset.TryParseExact(text, ["yyyy-MM-dd", "yyyy-MM-ddTHH:mmK", "yyyy-MM-ddTHH:mm:ss.FFFFFFFK"], CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) ? time
        : throw Wrong(key);

    /// <summary>Null if it is missing or blank.</summary>
    public string? Text(QueryKey key, int longest = Refusal.LongestText) => http.Request.Query[key.Name] switch
    {
        [] => null,
        [var text] when string.IsNullOrWhiteSpace(text) => null,
        [{ } text] when text.Length <= longest && !text.Any(char.IsControl) => text,
        _ => throw Wrong(key),
    };

    public BadHttpRequestException Wrong(QueryKey key) => new($"{key.Name}: expected {key.Meaning}, found \"{http.Request.Query[key.Name]}\".");

    public async Task<T> BodyAsync<T>()
    {
        // Prevents cross-site requests: a form can't send this content type, and a script needs CORS permission to.
        if (!http.Request.HasJsonContentType())
            throw new BadHttpRequestException("Expected \"Content-Type: application/json\".");

        var body = await ReadAsync();
        try
        {
            return JsonSerializer.Deserialize<T>(body, ApiJson.Requests) ?? throw new BadHttpRequestException("Expected a JSON object, found null.");
        }
        catch (JsonException error)
        {
            var fields = ApiJson.Requests.GetTypeInfo(typeof(T)).Properties.Select(field => field.IsRequired ? field.Name : $"{field.Name}?");
            var cause = typeof(T).IsAssignableTo(typeof(IHoldsSecret)) ? "" : $" {error.Message}";
            throw new BadHttpRequestException($"The body is wrong at {error.Path ?? "$"}: expected the JSON object {{{string.Join(", ", fields)}}}.{cause}");
        }
    }

    private async Task<byte[]> ReadAsync()
    {
        if (http.Request.ContentLength is not > MostBodyBytes)
        {
            var reader = http.Request.BodyReader;
            var read = await reader.ReadAtLeastAsync(MostBodyBytes + 1, Cancel);
            var body = read.Buffer.Length > MostBodyBytes ? null : System.Buffers.BuffersExtensions.ToArray(read.Buffer);
            reader.AdvanceTo(read.Buffer.End);
            if (body is not null)
                return body;
        }

        throw new BadHttpRequestException($"The body is over the limit of {MostBodyBytes} bytes.", StatusCodes.Status413PayloadTooLarge);
    }
}
