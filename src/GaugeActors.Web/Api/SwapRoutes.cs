using GaugeActors.Swaps;
using GaugeActors.Web.Monitoring;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Microsoft.OpenApi;
using static GaugeActors.Web.Api.ApiRoute;

namespace GaugeActors.Web.Api;

/// <summary>The routes that start, follow, cancel and list swaps.</summary>
internal sealed class SwapRoutes(GaugeStation station, IStationSimulator? simulator, ILogger log)
{
    private static readonly QueryKey Before = new("before", JsonSchemaType.Integer, "the last page's next");
    private static readonly QueryKey Limit = new("limit", JsonSchemaType.Integer, $"a number of swaps from 1 to {GetSwaps.MostSwaps}");
    private static readonly QueryKey IdempotencyKey = new("Idempotency-Key", JsonSchemaType.String, "the swap's id, if the body has none");

    public IEnumerable<ApiRoute> All =>
    [
        Post<SwapRequest, SwapStatus>("/api/swaps", "Starts a swap. A repeated id is the same swap.", StartAsync) with { Headers = [IdempotencyKey] },
        Get("/api/swaps", "A page of the station's swaps, newest first.", ListAsync, Before, Limit),
        Text("/api/swaps.csv", "All the swaps, for a spreadsheet: a row for each pack that changed hands.", CsvFile.ContentType, call => SwapCsv.OpenAsync(station, call.Cancel)),
        Get("/api/swaps/{id}", "One of the last thousand swaps.", call => station.GetSwapAsync(call.Id, call.Cancel)),
        Delete("/api/swaps/{id}", "Cancels a swap, or writes off the packs that an ended one left owed.", async call =>
            Logged(call, "cancel", await station.CancelSwapAsync(call.Id, call.Cancel))),
        Get("/api/ready", "How many packs are ready, and when the next will be.", async call => ReadyPacks.Of(await station.GetPacksAsync(call.Cancel))),
    ];

    // The IETF's draft puts the key in quotes, and most clients send it bare.
    private static string IdOf(ApiCall call, SwapRequest body)
    {
        var key = call.Http.Request.Headers[IdempotencyKey.Name] switch
        {
            [] => null,
            [['"', .. var quoted, '"']] => quoted,
            [var bare] => bare,
            _ => throw new BadHttpRequestException($"Expected one {IdempotencyKey.Name} header, found several."),
        };
        return key is not null && body.Id is not null && key != body.Id
            ? throw new BadHttpRequestException($"The body's id and the {IdempotencyKey.Name} header differ; expected one of them, or the same in both.")
            : body.Id ?? key ?? throw new BadHttpRequestException($"Expected an id in the body or an {IdempotencyKey.Name} header, so that a repeated request is the same swap.");
    }

    private async Task<SwapStatus> StartAsync(ApiCall call, SwapRequest body)
    {
        var request = new RequestSwap(IdOf(call, body)) { Customer = body.Customer, CustomerType = body.CustomerType, Packs = body.Packs, Order = body.Order, Settles = body.Settles };
        await (simulator?.MakeWayAsync(call.Cancel) ?? Task.CompletedTask);
        return Logged(call, "request", await station.StartSwapAsync(request, call.Cancel));
    }

    private Task<SwapPage> ListAsync(ApiCall call)
    {
        var query = new GetSwaps { Before = call.Query<long>(Before) };
        return station.GetSwapsAsync(query with { Limit = call.Query<int>(Limit) ?? query.Limit }, call.Cancel);
    }

    private SwapStatus Logged(ApiCall call, string action, SwapStatus swap)
    {
        log.SwapActedOn(action, swap.Number, call.Http.Connection.RemoteIpAddress);
        return swap;
    }
}
