using System.Text;
using GaugeActors.History;
using GaugeActors.Web.Monitoring;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Microsoft.OpenApi;
using static GaugeActors.Web.Api.ApiRoute;

namespace GaugeActors.Web.Api;

/// <summary>The routes that ask about packs, and act on them.</summary>
internal sealed class PackRoutes(GaugeStation station, ILogger log)
{
    private const string Csv = "text/csv";
    private static readonly QueryKey Before = new("before", JsonSchemaType.Integer, "the last page's nextBefore");
    private static readonly QueryKey Limit = new("limit", JsonSchemaType.Integer, $"a number of entries from 1 to {GetHistory.MostEntries}");
    private static readonly QueryKey Notable = new("notable", JsonSchemaType.Boolean, "true to leave out plain readings, or false");
    private static readonly QueryKey From = new("from", JsonSchemaType.String, "the earliest time, such as 2026-03-01 or 2026-03-01T08:00:00Z");
    private static readonly QueryKey To = new("to", JsonSchemaType.String, "a time after from, such as 2026-04-01 or 2026-03-01T20:00:00Z");
    private static readonly QueryKey Load = new("loadA", JsonSchemaType.Number, "a load in amperes, such as 1.5", Required: true);

    public IEnumerable<ApiRoute> Queries =>
    [
        Get("/api/packs", "The packs now in a bay.", call => station.GetPacksAsync(call.Cancel)),
        Get("/api/packs/{id}", "One pack, present or not.", FindAsync),
        Get("/api/packs/{id}/history", "A page of a pack's history, newest first.", HistoryAsync, Before, Limit, Notable),
        Text("/api/packs/{id}/log.csv", "What was measured of a pack in its bays, as a log for replay and fit.", Csv, LogAsync) with { Query = [From, To] },
        Get("/api/packs/{id}/report", "A pack's health report.", call => station.GetHealthReportAsync(call.Id, call.Cancel)),
        Text("/api/packs/{id}/report.csv", "The health report, for a spreadsheet.", Csv, CsvAsync),
        Get("/api/packs/{id}/export", "What has been learned of a pack, for another station.", call => station.ExportAsync(call.Id, call.Cancel)),
        Get("/api/hand-out", "The ready packs, best first.", call => station.RankAsync(call.Query<double>(Load)!.Value, call.Cancel), Load),
        Get("/api/ocpp/battery-data", "The fresh packs, as OCPP 2.1 describes them.", call => station.GetBatteryDataAsync(call.Cancel)),
    ];

    public IEnumerable<ApiRoute> Actions =>
    [
        Post("/api/packs/{id}/quarantine", "Keeps a pack from being charged or handed out.", async (ApiCall call, QuarantineRequest body) =>
            Logged(call, "quarantine", await station.OrderAsync(new QuarantinePack(call.Id, body.Reason) { By = call.Who }, call.Cancel), body.Reason)),
        Post("/api/packs/{id}/release", "Ends a quarantine, and clears lasting alarms and the flags for heat and deep discharge.", async (ApiCall call, EmptyRequest _) =>
            Logged(call, "release", await station.OrderAsync(new ReleasePack(call.Id) { By = call.Who }, call.Cancel))),
        Post("/api/packs/{id}/charge", "Sets a pack's charge by hand.", async (ApiCall call, ChargeRequest body) =>
            Logged(call, "charge", await station.OrderAsync(new SetCharge(call.Id, body.SocPercent) { By = call.Who }, call.Cancel), FormattableString.Invariant($"{body.SocPercent} %"))),
        Post("/api/packs/{id}/full", "Says that the charger has finished. The answer may not show it yet.", async (ApiCall call, EmptyRequest _) =>
            Logged(call, "full", await ReportFullAsync(call))),
        Post("/api/packs/{id}/cancel-reservation", "Ends a reservation early.", async (ApiCall call, TokenRequest body) =>
            Logged(call, "cancel-reservation", await station.OrderAsync(new CancelReservation(call.Id, body.Token) { By = call.Who }, call.Cancel))),
        Post("/api/import", "Takes up what another station learned of a pack.", async (ApiCall call, PackExport body) =>
            Logged(call, "import", await station.OrderAsync(new ImportPack(body) { By = call.Who }, call.Cancel))),
        Post<NameRequest>("/api/bays/{name}/pack", "Gives the pack in a bay its id, where the chip has none.", NameAsync),
        Post<ReservationRequest, Reservation>("/api/reservations", "Reserves the best ready pack, or a given one.", ReserveAsync),
    ];

    private async Task<PackStatus> FindAsync(ApiCall call) =>
        await station.GetPackAsync(call.Id, call.Cancel) ?? throw new GaugeRefusedException(Refusal.NoPack(call.Id));

    private Task<HistoryPage> HistoryAsync(ApiCall call)
    {
        var query = new GetHistory(call.Id) { Before = call.Query<long>(Before), NotableOnly = call.Query<bool>(Notable) ?? false };
        return station.GetHistoryAsync(query with { Limit = call.Query<int>(Limit) ?? query.Limit }, call.Cancel);
    }

    private async Task<IResult> LogAsync(ApiCall call)
    {
        var (from, to) = (call.Time(From), call.Time(To));
        return to <= from ? throw call.Wrong(To) : await PackLogCsv.OpenAsync(station, await FindAsync(call), new PackLog(from, to), call.Cancel);
    }

    private async Task<IResult> CsvAsync(ApiCall call)
    {
        var report = await station.GetHealthReportAsync(call.Id, call.Cancel);
        var name = string.Concat(report.PackId.Select(letter => char.IsLetterOrDigit(letter) || letter == '-' ? letter : '_'));
        return Results.File(Encoding.UTF8.GetBytes(report.ToCsv()), $"{Csv}; charset=utf-8", $"health-{name}.csv");
    }

    private async Task<PackStatus> ReportFullAsync(ApiCall call)
    {
        if (await FindAsync(call) is { Bay: null })
            throw new GaugeRefusedException(Refusal.Conflict($"Pack \"{call.Id}\" is in no bay."));

        await station.ReportFullAsync(call.Id, call.Cancel);
        return await FindAsync(call);
    }

    private async Task<IResult> NameAsync(ApiCall call, NameRequest body)
    {
        var bay = call.Segment("name");
        await station.AskAsync<Akka.Done>(new NamePack(bay, body.Id) { By = call.Who }, call.Cancel);
        log.OperatorActed("name", body.Id, bay, call.Http.Connection.RemoteIpAddress, "");
        return Results.NoContent();
    }

    private async Task<Reservation> ReserveAsync(ApiCall call, ReservationRequest body)
    {
        var reservation = await station.ReserveAsync(body.ToOrder() with { By = call.Who }, call.Cancel);
        log.OperatorActed("reserve", reservation.PackId, reservation.Bay, call.Http.Connection.RemoteIpAddress, reservation.Holder ?? "");
        return reservation;
    }

    private PackStatus Logged(ApiCall call, string action, PackStatus pack, string detail = "")
    {
        log.OperatorActed(action, pack.Id, pack.Bay, call.Http.Connection.RemoteIpAddress, detail);
        return pack;
    }
}
