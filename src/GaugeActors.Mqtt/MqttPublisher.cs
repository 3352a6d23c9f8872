using System.Threading.Channels;
using GaugeActors.Swaps;
using GaugeActors.Time;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using MQTTnet;

namespace GaugeActors.Mqtt;

/// <summary>
/// Fills an outbox from the station, and empties it into the broker, so neither waits for the other.
/// It runs on real time, as the network does, whatever the station's clock.
/// </summary>
internal sealed partial class MqttPublisher : BackgroundService
{
    private const int EventsKept = 1000;
    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan BudgetInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DisconnectTimeout = TimeSpan.FromSeconds(2);

    // Every device receives Home Assistant's birth message at once, so each waits a random part of this before replying.
    private static readonly TimeSpan BirthSpread = TimeSpan.FromMilliseconds(500);

    private readonly GaugeStation _station;
    private readonly GaugeMqttOptions _options;
    private readonly ILogger _log;
    private readonly Topics _topics;
    private readonly Messages _messages;
    private readonly Outbox _outbox;
    private readonly Backoff _backoff;
    private readonly Channel<Message> _events = Latest<Message>(EventsKept);
    private readonly Channel<bool> _wake = Latest<bool>(1);
    private readonly Channel<bool> _births = Latest<bool>(1);
    private Message? _unconfirmedEvent;
    private volatile PowerBudgetStatus? _budget;
    private PowerBudgetStatus? _sentBudget;
    private volatile SwapStatus? _swap;
    private volatile ReadyPacks? _ready;
    private (ReadyPacks, SwapStatus?)? _sentSwaps;
    private bool _isOutageLogged;

    public MqttPublisher(GaugeStation station, GaugeMqttOptions options, ILogger<MqttPublisher> log)
    {
        (_station, _options, _log, _topics) = (station, options, log, new Topics(options));
        (_messages, _outbox) = (new Messages(options, _topics), new Outbox(options.ForgetAfter, TimeProvider.System));
        _backoff = new Backoff(options.MaxBackoff, Random.Shared);
    }

    private string Broker => $"{_options.Host}:{BrokerConnection.Port(_options)}";

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.WhenAll(
        FollowAsync(_station.WatchBaysAsync(stoppingToken), _outbox.Post),
        FollowAsync(_station.WatchAsync(stoppingToken), Post),
        FollowAsync(_station.WatchSwapsAsync(stoppingToken), swap => _swap = swap),
        FollowBudgetAsync(stoppingToken),
        SweepAsync(stoppingToken),
        StayConnectedAsync(stoppingToken));

    private static Channel<T> Latest<T>(int count) =>
        Channel.CreateBounded<T>(new BoundedChannelOptions(count) { FullMode = BoundedChannelFullMode.DropOldest });

    private static string Cause(Exception error) => error.InnerException is { } inner && !error.Message.Contains(inner.Message, StringComparison.Ordinal)
        ? $"{error.Message} {Cause(inner)}"
        : error.Message;

    private async Task FollowAsync<T>(IAsyncEnumerable<T> changes, Action<T> post)
    {
        await foreach (var change in changes.ConfigureAwait(false))
        {
            post(change);
            _wake.Writer.TryWrite(true);
        }
    }

    private void Post(PackUpdate update)
    {
        _outbox.Post(update.Pack);
        foreach (var finding in update.Findings)
            _events.Writer.TryWrite(_messages.Event(update.Pack, finding));
    }

    // The station announces no change in its budget, so it has to be asked.
    private async Task FollowBudgetAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(BudgetInterval);
        do
        {
            try
            {
                _budget = await _station.GetPowerBudgetAsync(stop).ConfigureAwait(false);
                _wake.Writer.TryWrite(true);
            }
            catch (Exception error) when (error is TimeoutException or IOException)
            {
                // The station is too busy to answer, and is asked again at the next tick.
            }
        }
        while (await timer.WaitForNextTickAsync(stop).ConfigureAwait(false));
    }

    // Waking the sender also lets it notice a lost connection while idle.
    private async Task SweepAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(SweepInterval);
        while (await timer.WaitForNextTickAsync(stop).ConfigureAwait(false))
        {
            _outbox.Sweep();
            _ready = _outbox.CountReady();
            _wake.Writer.TryWrite(true);
        }
    }

    private void Receive(MqttApplicationMessage message)
    {
        if (message.Topic == _topics.Birth && message.ConvertPayloadToString() == Topics.Online)
            _births.Writer.TryWrite(true);
        else if (message.Retain && _topics.SubjectOf(message.Topic) is { } subject)
            _outbox.AddRetained(subject);
        else
            return;
        _wake.Writer.TryWrite(true);
    }

    private async Task StayConnectedAsync(CancellationToken stop)
    {
        while (true)
        {
            using (var connection = new BrokerConnection(_options, will: _messages.Status(online: false), Receive))
            {
                try
                {
                    await ServeAsync(connection, stop).ConfigureAwait(false);
                }
                catch (Exception) when (stop.IsCancellationRequested)
                {
                    using var limit = new CancellationTokenSource(DisconnectTimeout);

                    // If this fails, the last will publishes the same status.
                    await connection.CloseAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                    return;
                }
                catch (Exception error)
                {
                    if (!_isOutageLogged)
                        LogOutage(_log, Broker, Cause(error));
                    _isOutageLogged = true;
                }
            }

            _outbox.Trim();
            await Task.Delay(_backoff.Next(), stop).ConfigureAwait(false);
        }
    }

    private async Task ServeAsync(BrokerConnection connection, CancellationToken stop)
    {
        await connection.OpenAsync(stop).ConfigureAwait(false);
        await connection.SubscribeAsync(_topics.EveryAvailability, stop).ConfigureAwait(false);
        if (_options.HomeAssistant.Enabled)
            await connection.SubscribeAsync(_topics.Birth, stop).ConfigureAwait(false);

        // Stale retained messages are corrected before the station publishes that it is online.
        await RepeatAsync(connection, stop).ConfigureAwait(false);
        await SendEventAsync(connection, stop).ConfigureAwait(false);
        _backoff.Reset();
        _isOutageLogged = false;
        LogConnected(_log, Broker, connection.Version);

        while (true)
        {
            connection.ThrowIfLost();
            if (_births.Reader.TryRead(out _))
            {
                await Task.Delay(BirthSpread * Random.Shared.NextDouble(), stop).ConfigureAwait(false);
                await RepeatAsync(connection, stop).ConfigureAwait(false);
            }

            await SendBudgetAsync(connection, stop).ConfigureAwait(false);
            await SendSwapsAsync(connection, stop).ConfigureAwait(false);
            var sentState = await SendChangeAsync(connection, stop).ConfigureAwait(false);
            if (!await SendEventAsync(connection, stop).ConfigureAwait(false) && !sentState)
                await _wake.Reader.ReadAsync(stop).ConfigureAwait(false);
        }
    }

    // Counted, because a busy station may never leave the outbox empty.
    private async Task RepeatAsync(BrokerConnection connection, CancellationToken stop)
    {
        for (var due = _outbox.Repeat(); due > 0; due--)
            await SendChangeAsync(connection, stop).ConfigureAwait(false);
        (_sentBudget, _sentSwaps, _ready) = (null, null, _outbox.CountReady());
        await SendBudgetAsync(connection, stop).ConfigureAwait(false);
        await SendSwapsAsync(connection, stop).ConfigureAwait(false);
        await connection.PublishAsync(_messages.Status(online: true), stop).ConfigureAwait(false);
    }

    private async Task SendBudgetAsync(BrokerConnection connection, CancellationToken stop)
    {
        if (_budget is not { } budget || budget == _sentBudget)
            return;
        foreach (var message in _messages.Of(budget, announce: _sentBudget is null))
            await connection.PublishAsync(message, stop).ConfigureAwait(false);
        _sentBudget = budget;
    }

    private async Task SendSwapsAsync(BrokerConnection connection, CancellationToken stop)
    {
        var (ready, swap) = (_ready!, _swap);
        if (_sentSwaps == (ready, swap))
            return;
        foreach (var message in _messages.Of(ready, swap, announce: _sentSwaps is null))
            await connection.PublishAsync(message, stop).ConfigureAwait(false);
        _sentSwaps = (ready, swap);
    }

    private async Task<bool> SendChangeAsync(BrokerConnection connection, CancellationToken stop)
    {
        if (_outbox.Take() is not { } change)
            return false;
        foreach (var message in _messages.Of(change))
            await connection.PublishAsync(message, stop).ConfigureAwait(false);
        return true;
    }

    private async Task<bool> SendEventAsync(BrokerConnection connection, CancellationToken stop)
    {
        if (_unconfirmedEvent is null && !_events.Reader.TryRead(out _unconfirmedEvent))
            return false;
        await connection.PublishAsync(_unconfirmedEvent, stop).ConfigureAwait(false);
        _unconfirmedEvent = null;
        return true;
    }

    [LoggerMessage(LogLevel.Warning, "Can't publish to the MQTT broker at {Broker}; gauging goes on, and so will tries to connect. {Cause}")]
    private static partial void LogOutage(ILogger log, string broker, string cause);

    [LoggerMessage(LogLevel.Information, "Publishing to the MQTT broker at {Broker}, with MQTT {Version}.")]
    private static partial void LogConnected(ILogger log, string broker, string version);
}
