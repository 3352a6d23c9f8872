using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Akka;
using Akka.Actor;
using Akka.Hosting;
using Akka.Streams.Dsl;

namespace GaugeActors;

/// <summary>
/// A running station, for code outside actors; get it with <see cref="GaugeActorsHosting.GetGaugeStation"/>.
/// Actors can send the public request records to the actor registered under this type.
/// </summary>
/// <remarks>
/// A request that can't be met throws <see cref="GaugeRefusedException"/>. One that gets no answer, as when the journal
/// is away, throws <see cref="TimeoutException"/>, and may still take effect.
/// </remarks>
public sealed class GaugeStation
{
    private const int UpdatesKept = 16_384;
    private static readonly TimeSpan AskTimeLimit = TimeSpan.FromSeconds(10);

    private readonly IReadOnlyActorRegistry _registry;

    internal GaugeStation(IReadOnlyActorRegistry registry) => _registry = registry;

    /// <summary><see cref="WatchAsync"/>, for Akka.Streams. Each materialisation starts from the packs as they are then.</summary>
    public Source<PackUpdate, NotUsed> Updates => Source.From(() => WatchAsync());

    /// <summary>The packs now in a bay.</summary>
    public async Task<IReadOnlyList<PackStatus>> GetPacksAsync(CancellationToken cancel = default) =>
        (await AskAsync<PacksAnswer>(new GetPacks(), cancel).ConfigureAwait(false)).Packs;

    /// <summary>One pack, present or not; null if it was never seen.</summary>
    public async Task<PackStatus?> GetPackAsync(string id, CancellationToken cancel = default) =>
        (await AskAsync<PackAnswer>(new GetPack(id), cancel).ConfigureAwait(false)).Pack;

    /// <summary>The bays.</summary>
    public async Task<IReadOnlyList<BayStatus>> GetBaysAsync(CancellationToken cancel = default) =>
        (await AskAsync<BaysAnswer>(new GetBays(), cancel).ConfigureAwait(false)).Bays;

    /// <summary>The buses.</summary>
    public async Task<IReadOnlyList<BusStatus>> GetBusesAsync(CancellationToken cancel = default) =>
        (await AskAsync<BusesAnswer>(new GetBuses(), cancel).ConfigureAwait(false)).Buses;

    /// <summary>Whether the station can do its job.</summary>
    public Task<StationHealth> GetHealthAsync(CancellationToken cancel = default) => AskAsync<StationHealth>(new GetHealth(), cancel);

    /// <summary>The power budget, and how much of it is in use.</summary>
    public Task<PowerBudgetStatus> GetPowerBudgetAsync(CancellationToken cancel = default) => AskAsync<PowerBudgetStatus>(new GetPowerBudget(), cancel);

    /// <summary>Changes the power budget until the station next starts: 0 stops every charger, and null lifts the limit.</summary>
    public Task<PowerBudgetStatus> SetPowerBudgetAsync(double? budgetW, CancellationToken cancel = default) => AskAsync<PowerBudgetStatus>(new SetPowerBudget(budgetW), cancel);

    /// <summary>A page of a pack's history, newest first.</summary>
    public Task<HistoryPage> GetHistoryAsync(GetHistory query, CancellationToken cancel = default) => AskAsync<HistoryPage>(query, cancel);

    /// <summary>A pack's health report.</summary>
    public Task<HealthReport> GetHealthReportAsync(string id, CancellationToken cancel = default) => AskAsync<HealthReport>(new GetHealthReport(id), cancel);

    /// <summary>The fresh packs, as OCPP 2.1 describes them.</summary>
    public async Task<IReadOnlyList<BatteryData>> GetBatteryDataAsync(CancellationToken cancel = default) =>
        BatteryData.Of(await GetBaysAsync(cancel).ConfigureAwait(false), await GetPacksAsync(cancel).ConfigureAwait(false));

    /// <summary>The ready packs, by usable energy at a load less their margin, best first.</summary>
    public async Task<IReadOnlyList<Offer>> RankAsync(double loadA, CancellationToken cancel = default) =>
        (await AskAsync<OffersAnswer>(new RankPacks(loadA), cancel).ConfigureAwait(false)).Offers;

    /// <summary>Reserves the best ready pack. No two callers get the same one.</summary>
    public Task<Reservation> ReserveAsync(ReservePack request, CancellationToken cancel = default) => AskAsync<Reservation>(request, cancel);

    /// <summary>Ends a reservation early.</summary>
    public Task<PackStatus> CancelReservationAsync(string id, string token, CancellationToken cancel = default) => OrderAsync(new CancelReservation(id, token), cancel);

    /// <summary>Starts a swap, and answers as soon as it is stored. <see cref="WatchSwapsAsync"/> then tells each step.</summary>
    public Task<SwapStatus> StartSwapAsync(RequestSwap request, CancellationToken cancel = default) => AskAsync<SwapStatus>(request, cancel);

    /// <summary>Ends a swap early, or writes off what one left owed.</summary>
    public Task<SwapStatus> CancelSwapAsync(string id, CancellationToken cancel = default) => AskAsync<SwapStatus>(new CancelSwap(id), cancel);

    /// <summary>One of the last thousand swaps.</summary>
    public Task<SwapStatus> GetSwapAsync(string id, CancellationToken cancel = default) => AskAsync<SwapStatus>(new GetSwap(id), cancel);

    /// <summary>A page of all the station's swaps, newest first.</summary>
    public Task<SwapPage> GetSwapsAsync(GetSwaps query, CancellationToken cancel = default) => AskAsync<SwapPage>(query, cancel);

    /// <summary>Keeps a pack from being charged or handed out.</summary>
    public Task<PackStatus> QuarantineAsync(string id, string reason, CancellationToken cancel = default) => OrderAsync(new QuarantinePack(id, reason), cancel);

    /// <summary>Ends a quarantine, and clears lasting alarms and the flags for heat and deep discharge.</summary>
    public Task<PackStatus> ReleaseAsync(string id, CancellationToken cancel = default) => OrderAsync(new ReleasePack(id), cancel);

    /// <summary>Sets the charge of a pack in a bay by hand.</summary>
    public Task<PackStatus> SetChargeAsync(string id, double socPercent, CancellationToken cancel = default) => OrderAsync(new SetCharge(id, socPercent), cancel);

    /// <summary>Gives the pack in a bay its id, where the chip has none.</summary>
    public Task NamePackAsync(string bay, string id, CancellationToken cancel = default) => AskAsync<Done>(new NamePack(bay, id), cancel);

    /// <summary>What has been learned of a pack, for another station.</summary>
    public Task<PackExport> ExportAsync(string id, CancellationToken cancel = default) => AskAsync<PackExport>(new ExportPack(id), cancel);

    /// <summary>Has a pack take up what another station learned, at its next reading.</summary>
    public Task<PackStatus> ImportAsync(PackExport export, CancellationToken cancel = default) => OrderAsync(new ImportPack(export), cancel);

    /// <summary>Tells the gauge that the charger has finished with a pack.</summary>
    public async Task ReportFullAsync(string id, CancellationToken cancel = default) =>
        (await _registry.GetAsync<GaugeStation>(cancel).ConfigureAwait(false)).Tell(new ReportFull(id));

    /// <summary>Each pack as it is now, then every update, until the station stops. A reader that falls far behind loses the oldest, and slows no one.</summary>
    public IAsyncEnumerable<PackUpdate> WatchAsync(CancellationToken cancel = default) => ListenAsync<PackUpdate>(cancel);

    /// <summary>Each bay as it is now, then every change, in the same way.</summary>
    public IAsyncEnumerable<BayStatus> WatchBaysAsync(CancellationToken cancel = default) => ListenAsync<BayStatus>(cancel);

    /// <summary>The latest swap as it is now, then every step of every swap, in the same way.</summary>
    public IAsyncEnumerable<SwapStatus> WatchSwapsAsync(CancellationToken cancel = default) => ListenAsync<SwapStatus>(cancel);

    private async IAsyncEnumerable<T> ListenAsync<T>([EnumeratorCancellation] CancellationToken cancel)
    {
        var station = await _registry.GetAsync<GaugeStation>(cancel).ConfigureAwait(false);
        var changes = Channel.CreateBounded<T>(new BoundedChannelOptions(UpdatesKept) { FullMode = BoundedChannelFullMode.DropOldest });
        var listen = new Listen<T>(change => changes.Writer.TryWrite(change), On: true);
        using var reading = new CancellationTokenSource();
        _ = station.WatchAsync(reading.Token).ContinueWith(_ => changes.Writer.TryComplete(), TaskScheduler.Default);
        station.Tell(listen);
        try
        {
            await foreach (var change in changes.Reader.ReadAllAsync(cancel).ConfigureAwait(false))
                yield return change;
        }
        finally
        {
            station.Tell(listen with { On = false });
            await reading.CancelAsync().ConfigureAwait(false);
        }
    }

    internal async Task<PackStatus> OrderAsync(IPackOrder order, CancellationToken cancel) => (await AskAsync<PackAnswer>(order, cancel).ConfigureAwait(false)).Pack!;

    internal async Task<T> AskAsync<T>(object request, CancellationToken cancel)
    {
        var station = await _registry.GetAsync<GaugeStation>(cancel).ConfigureAwait(false);
        try
        {
            return await station.Ask<object>(request, AskTimeLimit, cancel).ConfigureAwait(false) switch
            {
                Refusal refusal => throw new GaugeRefusedException(refusal),
                Status.Failure failure => throw failure.Cause,
                var answer => (T)answer,
            };
        }
        catch (AskTimeoutException)
        {
            throw new TimeoutException($"The station did not answer within {AskTimeLimit.TotalSeconds} s; its journal may be away.");
        }
    }
}
