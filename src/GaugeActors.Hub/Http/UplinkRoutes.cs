using System.Collections.Concurrent;
using System.Globalization;
using GaugeActors.Hub.Storage;
using GaugeActors.Hub.Writing;
using GaugeActors.Uplink.Protocol;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace GaugeActors.Hub.Http;

/// <summary>The routes that stations call. A request is refused by its headers wherever that can be, before its body is read.</summary>
/// <param name="node">Gives the hub, once it has started.</param>
/// <param name="isOpen">Whether a request needs no credential: the hub has no token, and it comes from the same machine.</param>
/// <param name="stopping">Ends the waits when the host stops.</param>
internal sealed class UplinkRoutes(Func<Task<HubNode>> node, Func<HttpContext, bool> isOpen, CancellationToken stopping)
{
    private const int MostEnrolmentBytes = 4096, LeastCredentialLength = 32;

    private static readonly TimeSpan BodyWithin = TimeSpan.FromMinutes(2);

    private readonly ConcurrentDictionary<string, StationAllowance> _allowances = new();
    private long _refused;

    /// <summary>The requests that were refused since the node started.</summary>
    public long Refused => Interlocked.Read(ref _refused);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPost(UplinkWire.UploadRoute, (HttpContext http, string? station) => AsStationAsync(http, station, isWait: false, UploadAsync)).ExcludeFromDescription();
        routes.MapGet(UplinkWire.WaitRoute, (HttpContext http, string? station) => AsStationAsync(http, station, isWait: true, WaitAsync)).ExcludeFromDescription();
        routes.MapPost(UplinkWire.EnrolRoute, (HttpContext http, CancellationToken _) => GuardAsync(() => EnrolAsync(http))).ExcludeFromDescription();
    }

    private static async Task<T?> ReadAsync<T>(HttpContext http, int mostBytes)
        where T : class
    {
        if (http.Request.ContentLength > mostBytes)
            return null;

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted);
        limit.CancelAfter(BodyWithin);
        using var body = new MemoryStream();
        var chunk = new byte[(int)Math.Clamp(http.Request.ContentLength ?? 16_384, 1, 16_384)];
        for (int count; (count = await http.Request.Body.ReadAsync(chunk, limit.Token).ConfigureAwait(false)) > 0;)
        {
            if (body.Length + count > mostBytes)
                return null;
            body.Write(chunk, 0, count);
        }

        return UplinkWire.Decode<T>(body.ToArray());
    }

    private Task<IResult> AsStationAsync(HttpContext http, string? station, bool isWait, Func<HttpContext, HubNode, string, Task<IResult>> serve) => GuardAsync(async () =>
    {
        if (UploadRules.CheckName(station) is { } fault)
            return Refuse(StatusCodes.Status400BadRequest, $"station: {fault}");

        var hub = await node().ConfigureAwait(false);
        var credential = http.Request.Headers.Authorization.ToString().Split(' ', 2) is ["Bearer", var token] ? token : null;
        var standing = hub.Database.Read(session => StationStore.Check(session, station!, credential));
        if (standing == Standing.Refused || (standing == Standing.NotEnrolled && !isOpen(http)))
            return Refuse(StatusCodes.Status401Unauthorized, $"That is not the credential of station \"{station}\". It may have been revoked; enrol it with a new code.");

        var allowance = _allowances.GetOrAdd(station!, _ => new StationAllowance(hub.Options.UploadsPerSecond, hub.Options.Clock));
        if (allowance.Enter(isWait) is { } retryAfter)
        {
            http.Response.Headers.RetryAfter = Math.Ceiling(retryAfter.TotalSeconds).ToString(CultureInfo.InvariantCulture);
            return Refuse(StatusCodes.Status429TooManyRequests, "This station sends too often, or too many requests at once.");
        }

        try
        {
            return await serve(http, hub, station!).ConfigureAwait(false);
        }
        finally
        {
            allowance.Leave(isWait);
        }
    });

    private async Task<IResult> UploadAsync(HttpContext http, HubNode hub, string station)
    {
        // A web page can't send this type to another site without asking first, so none can speak for a station on an open hub.
        if (http.Request.ContentType != UplinkWire.MediaType)
            return Refuse(StatusCodes.Status415UnsupportedMediaType, $"Expected a body of type {UplinkWire.MediaType}.");
        if (await ReadAsync<Upload>(http, UplinkWire.MostBodyBytes).ConfigureAwait(false) is not { } upload)
            return Refuse(StatusCodes.Status413PayloadTooLarge, $"Expected at most {UplinkWire.MostBodyBytes} bytes.");
        if (upload.Station != station)
            return Refuse(StatusCodes.Status403Forbidden, "A station speaks only for itself.");
        return UploadRules.Check(upload) is { } fault
            ? Refuse(StatusCodes.Status400BadRequest, fault)
            : Results.Bytes(UplinkWire.Encode(await hub.UploadAsync(upload, http.RequestAborted).ConfigureAwait(false)), UplinkWire.MediaType);
    }

    private async Task<IResult> WaitAsync(HttpContext http, HubNode hub, string station)
    {
        if (!long.TryParse(http.Request.Query["after"], CultureInfo.InvariantCulture, out var after)
            || !double.TryParse(http.Request.Query["seconds"], CultureInfo.InvariantCulture, out var seconds) || seconds is not (>= 0 and <= UplinkWire.LongestWaitSeconds))
        {
            return Refuse(StatusCodes.Status400BadRequest, $"Expected after to be a number, and seconds to be 0 to {UplinkWire.LongestWaitSeconds}.");
        }

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted, stopping);
        var wait = hub.Presence.OnWait(station, TimeSpan.FromSeconds(seconds));
        try
        {
            return await hub.WaitForHoldsAsync(after, TimeSpan.FromSeconds(seconds), ending.Token).ConfigureAwait(false) ? Results.Ok() : Results.NoContent();
        }
        finally
        {
            hub.Presence.OnWaitEnded(station, wait, wasDropped: ending.IsCancellationRequested);
        }
    }

    private async Task<IResult> EnrolAsync(HttpContext http)
    {
        if (await ReadAsync<Enrolment>(http, MostEnrolmentBytes).ConfigureAwait(false) is not { } enrolment)
            return Refuse(StatusCodes.Status413PayloadTooLarge, $"Expected at most {MostEnrolmentBytes} bytes.");
        if ((UploadRules.CheckName(enrolment.Station) ?? (enrolment.Credential.Length < LeastCredentialLength ? $"Expected a credential of at least {LeastCredentialLength} characters." : null)) is { } fault)
            return Refuse(StatusCodes.Status400BadRequest, fault);

        var hub = await node().ConfigureAwait(false);
        return hub.Database.Write(session => StationStore.Enrol(session, enrolment, hub.NowMs))
            ? Results.NoContent()
            : Refuse(StatusCodes.Status401Unauthorized, $"That is not the code of station \"{enrolment.Station}\", or it has been used or has expired.");
    }

    private async Task<IResult> GuardAsync(Func<Task<IResult>> serve)
    {
        try
        {
            return await serve().ConfigureAwait(false);
        }
        catch (Exception error) when (error is InvalidDataException or BadHttpRequestException)
        {
            return Refuse(StatusCodes.Status400BadRequest, error.Message);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            return Refuse(StatusCodes.Status503ServiceUnavailable, "The hub can't take this now.");
        }
    }

    private IResult Refuse(int status, string reason)
    {
        Interlocked.Increment(ref _refused);
        return Results.Text(reason, "text/plain", statusCode: status);
    }
}
