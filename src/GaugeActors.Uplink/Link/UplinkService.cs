using System.Threading.Channels;
using Akka.Actor;
using Akka.Hosting;
using GaugeActors.Stations;
using GaugeActors.Time;
using GaugeActors.Uplink.Reading;
using GaugeActors.Uplink.Syncing;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Uplink.Link;

/// <summary>Runs the syncs, and waits at the hub for its news. It runs on real time, as the network does, whatever the station's clock.</summary>
internal sealed partial class UplinkService(IReadOnlyActorRegistry registry, GaugeUplinkOptions options, ILogger<UplinkService> log) : BackgroundService
{
    // Changes that come together share an upload. The station announces no change in its health, so it has to be asked.
    private static readonly TimeSpan Coalescing = TimeSpan.FromSeconds(1), StatusInterval = TimeSpan.FromSeconds(5), StationTimeout = TimeSpan.FromSeconds(30);

    private readonly Channel<bool> _wake = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    // Set while the long poll waits for a sync, which completes it.
    private TaskCompletionSource? _hubNews = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private UplinkSync? _sync;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var actor = await registry.GetAsync<GaugeStation>(stoppingToken).ConfigureAwait(false);
        var setup = await actor.Ask<UplinkSetup>(new GetUplinkSetup(), stoppingToken).ConfigureAwait(false);
        if (!setup.Packs.Journal.IsOwnFile)
            throw new GaugeConfigurationException([$"{UplinkRules.Path}: {UplinkRules.NeedsOwnJournal}"]);

        var folder = Path.GetFullPath(setup.Options.Journal.Folder);
        var station = new StationAccess(async (request, cancel) => await actor.Ask<object>(request, StationTimeout, cancel).ConfigureAwait(false), () => StationAccess.PacksIn(folder));
        using var hub = new HubClient(options, folder);
        setup.State.IsInUse = true;
        await Task.WhenAll(WaitAtHubAsync(hub, stoppingToken), SyncAsync(station, hub, setup.State, stoppingToken)).ConfigureAwait(false);
    }

    private async Task SyncAsync(StationAccess station, HubClient hub, UplinkState state, CancellationToken stop)
    {
        var backoff = new Backoff(options.MaxBackoff, Random.Shared);
        while (true)
        {
            try
            {
                if (_sync is null)
                {
                    _sync = await UplinkSync.OpenAsync(options.Station, station, hub.UploadAsync, stop).ConfigureAwait(false);
                    _sync.Changes.Urgent += () => _wake.Writer.TryWrite(true);
                }

                var news = Volatile.Read(ref _hubNews);
                await _sync.SyncDueAsync(hubHasNews: news is not null, stop).ConfigureAwait(false);
                if (news is not null)
                    Interlocked.Exchange(ref _hubNews, null)!.SetResult();
                Show(state, hub, fault: null);
                backoff.Reset();
                await WaitForChangeAsync(stop).ConfigureAwait(false);
            }

            // Whatever goes wrong here, the station must go on.
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                Show(state, hub, error is AskTimeoutException ? "The station did not answer; its journal may be away." : error.Message);
                await Task.Delay(backoff.Next((error as HubRefusedException)?.RetryAfter), stop).ConfigureAwait(false);
            }
        }
    }

    private async Task WaitForChangeAsync(CancellationToken stop)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(StatusInterval);
        try
        {
            await _wake.Reader.ReadAsync(limit.Token).ConfigureAwait(false);
            await Task.Delay(Coalescing, stop).ConfigureAwait(false);
            _wake.Reader.TryRead(out _);
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            // It is time to look at the station's status.
        }
    }

    private async Task WaitAtHubAsync(HubClient hub, CancellationToken stop)
    {
        var backoff = new Backoff(options.MaxBackoff, Random.Shared);
        for (var news = _hubNews!; ; _wake.Writer.TryWrite(true))
        {
            await news.Task.WaitAsync(stop).ConfigureAwait(false);
            try
            {
                // The pause is for a proxy that answers at once.
                for (; !await hub.WaitAsync(_sync!.HoldsAfter, stop).ConfigureAwait(false); backoff.Reset())
                    await Task.Delay(Coalescing, stop).ConfigureAwait(false);
                backoff.Reset();
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                // The sync that follows finds out whether the hub is away, and shows it.
                await Task.Delay(backoff.Next((error as HubRefusedException)?.RetryAfter), stop).ConfigureAwait(false);
            }

            Volatile.Write(ref _hubNews, news = new(TaskCreationOptions.RunContinuationsAsynchronously));
        }
    }

    private void Show(UplinkState state, HubClient hub, string? fault)
    {
        if (fault is not null && fault != state.Fault)
            LogFault(fault);
        else if (fault is null && !state.IsConnected)
            LogConnected(options.Url, options.Station);
        (state.Fault, state.IsConnected, state.BytesSent) = (fault, fault is null, hub.BytesSent);
    }

    [LoggerMessage(LogLevel.Warning, "The uplink is down. {Fault} The station works on, and catches up later.")]
    private partial void LogFault(string fault);

    [LoggerMessage(LogLevel.Information, "The uplink to {Url} is up, as station {Station}.")]
    private partial void LogConnected(string url, string station);
}
