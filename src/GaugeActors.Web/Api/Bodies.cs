namespace GaugeActors.Web.Api;

/// <summary>A body that an error must not quote, as the JSON parser's own messages do.</summary>
internal interface IHoldsSecret;

internal sealed record StationSummary(bool Simulated, double UpdateSeconds, DateTimeOffset Now, StationHealth Health);

internal sealed record Ping(DateTimeOffset Now);

internal sealed record EmptyRequest;

internal sealed record QuarantineRequest(string Reason);

internal sealed record ChargeRequest(double SocPercent);

/// <summary>The field is required though it may be null, so that an empty body can't lift the limit.</summary>
internal sealed record PowerBudgetRequest(double? BudgetW);

internal sealed record TokenRequest(string Token);

internal sealed record NameRequest(string Id);

internal sealed record BayRequest(string Bay);

internal sealed record BusRequest(string Bus);

internal sealed record SwapRequest(string? Id = null, string? Customer = null, string? CustomerType = null, int Packs = 1, SwapOrder? Order = null, string? Settles = null) : IHoldsSecret
{
    public override string ToString() => nameof(SwapRequest);
}

internal sealed record ReservationRequest(double LoadA, string? Holder = null, double? Seconds = null, string? PackId = null)
{
    // Far beyond what the station accepts, and well within a TimeSpan, so that the refusal is the station's own.
    private const double MostSeconds = 1e10;

    public ReservePack ToOrder() => new(LoadA)
    {
        Holder = Holder,
        PackId = PackId,
        Duration = Seconds is { } seconds ? TimeSpan.FromSeconds(Math.Clamp(seconds, -MostSeconds, MostSeconds)) : null,
    };
}
