using Microsoft.AspNetCore.Http;

namespace GaugeActors.Web.Json;

/// <summary>Errors as problem details (RFC 9457).</summary>
internal static class Problem
{
    public const string ContentType = "application/problem+json";

    public static IResult Of(int status, string detail) =>
        Results.Json(TypedResults.Problem(detail, statusCode: status).ProblemDetails, ApiJson.Answers, ContentType, status);

    /// <summary>Null for an error that is a bug, which is left to the host.</summary>
    public static IResult? Of(Exception error) => error switch
    {
        GaugeRefusedException { Kind: RefusalKind.NotFound } => Of(StatusCodes.Status404NotFound, error.Message),
        GaugeRefusedException { Kind: RefusalKind.Conflict } => Of(StatusCodes.Status409Conflict, error.Message),
        GaugeRefusedException => Of(StatusCodes.Status400BadRequest, error.Message),
        BadHttpRequestException bad => Of(bad.StatusCode, error.Message),
        TimeoutException or IOException => Of(StatusCodes.Status503ServiceUnavailable, error.Message),
        _ => null,
    };
}
