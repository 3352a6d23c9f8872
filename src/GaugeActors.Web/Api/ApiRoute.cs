using GaugeActors.Web.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.OpenApi;

namespace GaugeActors.Web.Api;

/// <summary>A parameter in a query string or a header.</summary>
internal sealed record QueryKey(string Name, JsonSchemaType Type, string Meaning, bool Required = false);

/// <summary>One route. It is both served and described from this, so the two can't drift apart.</summary>
internal sealed record ApiRoute(string Pattern, string Summary, Func<ApiCall, Task<IResult>> Answer)
{
    public const string Json = "application/json";

    /// <summary>What an action takes; null for a GET.</summary>
    public Type? Body { get; init; }

    /// <summary>What it returns; null for 204.</summary>
    public Type? Returns { get; init; }

    public string ContentType { get; init; } = Json;

    public IReadOnlyList<QueryKey> Query { get; init; } = [];

    public bool NeedsToken { get; init; } = true;

    /// <summary>The request headers that it reads.</summary>
    public IReadOnlyList<QueryKey> Headers { get; init; } = [];

    public string Method { get => field ?? (Body is null ? HttpMethods.Get : HttpMethods.Post); init; }

    public static ApiRoute Get<T>(string pattern, string summary, Func<ApiCall, Task<T>> answer, params QueryKey[] query) =>
        new(pattern, summary, async call => Results.Json(await answer(call), ApiJson.Answers)) { Returns = typeof(T), Query = query };

    public static ApiRoute Delete<T>(string pattern, string summary, Func<ApiCall, Task<T>> act) => Get(pattern, summary, act) with { Method = HttpMethods.Delete };

    public static ApiRoute Text(string pattern, string summary, string contentType, Func<ApiCall, Task<IResult>> answer) =>
        new(pattern, summary, answer) { Returns = typeof(string), ContentType = contentType };

    public static ApiRoute Post<TBody, T>(string pattern, string summary, Func<ApiCall, TBody, Task<T>> act) =>
        new(pattern, summary, async call => Results.Json(await act(call, await call.BodyAsync<TBody>()), ApiJson.Answers)) { Body = typeof(TBody), Returns = typeof(T) };

    public static ApiRoute Post<TBody>(string pattern, string summary, Func<ApiCall, TBody, Task<IResult>> act) =>
        new(pattern, summary, async call => await act(call, await call.BodyAsync<TBody>())) { Body = typeof(TBody) };
}
