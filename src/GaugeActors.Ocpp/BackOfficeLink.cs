using System.Collections.Concurrent;
using System.Diagnostics;
using Akka.Actor;
using Akka.Event;
using GaugeActors.Configuration;
using GaugeActors.Events;
using GaugeActors.Time;

namespace GaugeActors.Ocpp;

/// <summary>Stays connected, boots, and sends the waiting messages one at a time. It runs on real time, as the network does, whatever the station's clock.</summary>
internal sealed class BackOfficeLink(OcppSetup setup, IActorRef actor, RemoteSwaps swaps, ILoggingAdapter log)
{
    private const string Accepted = "Accepted", Pending = "Pending", Rejected = "Rejected";
    private const int Attempts = 3, MostFollowUps = 1000;

    private static readonly TimeSpan ShortWait = TimeSpan.FromSeconds(1), LongestInterval = TimeSpan.FromDays(1), DefaultHeartbeat = TimeSpan.FromMinutes(5);

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Backoff _backoff = new(setup.Options.MaxBackoff, Random.Shared);
    private readonly ConcurrentQueue<Call> _followUps = new();
    private volatile RpcConnection? _connection;
    private volatile string? _registration;
    private volatile Task _booting = Task.CompletedTask;

    // Until it is accepted, this is when to boot again; after that, when a heartbeat is due.
    private TimeSpan _dueAt;
    private TimeSpan _interval, _retryAt;
    private TakeNext _take = new(null, false);
    private int _refusals;

    /// <summary>Null unless the station is connected and accepted.</summary>
    public RpcConnection? Online => _registration == Accepted ? _connection : null;

    public static Call Boot(string reason) => new("BootNotification", new
    {
        reason,
        chargingStation = new { vendorName = "GaugeActors", model = "Swap station", firmwareVersion = typeof(BackOfficeLink).Assembly.GetName().Version!.ToString(3) },
    });

    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await ConnectAsync(stop).ConfigureAwait(false);
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                if (!stop.IsCancellationRequested)
                    Report(error is OperationCanceledException ? "The connection was lost." : error.Message);
            }

            await Task.Delay(_backoff.Next(), stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ConnectAsync(CancellationToken stop)
    {
        using var certificate = setup.Options.Tls is { CertificateFile: { } file } tls ? Pem.Certificate(file, tls.KeyFile) : null;
        using var socket = await BackOfficeSocket.OpenAsync(setup.Options, certificate, stop).ConfigureAwait(false);
        using var closing = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var connection = _connection = new RpcConnection(socket, setup.Options.Timeout, closing.Token);
        if (_registration == Accepted)
            Report(null);

        Task[] both = [SendAsync(connection, closing.Token), connection.ReceiveAsync(AnswerAsync, UntilBooted)];
        var first = await Task.WhenAny(both).ConfigureAwait(false);
        _connection = null;
        await closing.CancelAsync().ConfigureAwait(false);
        await Task.WhenAll(both).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _followUps.Clear();
        await first.ConfigureAwait(false);
    }

    private async Task SendAsync(RpcConnection connection, CancellationToken closed)
    {
        while (true)
        {
            closed.ThrowIfCancellationRequested();
            if (_followUps.TryDequeue(out var call))
                await (call.Action == "BootNotification" ? _booting = BootAsync(connection, call) : NotifyAsync(connection, call)).ConfigureAwait(false);
            else if (_clock.Elapsed >= _dueAt)
                await (_registration == Accepted ? BeatAsync(connection) : _booting = BootAsync(connection, Boot("PowerUp"))).ConfigureAwait(false);
            else if (_registration == Accepted && _clock.Elapsed >= _retryAt && await NextAsync(closed).ConfigureAwait(false) is { } message)
                await DeliverAsync(connection, message).ConfigureAwait(false);
            else
                await IdleAsync(closed).ConfigureAwait(false);
        }
    }

    private async Task BootAsync(RpcConnection connection, Call boot)
    {
        var answer = await connection.CallAsync(boot).ConfigureAwait(false);
        var (status, seconds) = (answer.Choice("status", Accepted, Pending, Rejected), answer.Integer("interval", int.MinValue));
        _interval = seconds > 0 ? TimeSpan.FromSeconds(Math.Min(seconds, LongestInterval.TotalSeconds)) : status == Accepted ? DefaultHeartbeat : setup.Options.MaxBackoff;
        (_registration, _dueAt) = (status, _clock.Elapsed + _interval);
        _backoff.Reset();
        Report(status == Accepted ? null : $"It answered the station's boot with {status}.");
        if (status == Accepted)
            actor.Tell(new Booted());
    }

    private Task BeatAsync(RpcConnection connection)
    {
        _dueAt = _clock.Elapsed + _interval;
        return NotifyAsync(connection, new Call("Heartbeat", new { }));
    }

    private async Task NotifyAsync(RpcConnection connection, Call call)
    {
        try
        {
            await connection.CallAsync(call).ConfigureAwait(false);
            _backoff.Reset();
        }
        catch (RpcException error)
        {
            log.Warning("The back office did not take {0}. {1}", call.Action, error.Message);
        }
    }

    private async Task<OcppMessage?> NextAsync(CancellationToken closed)
    {
        try
        {
            var next = await actor.Ask<NextMessage>(_take, OcppSetup.AskTimeout, closed).ConfigureAwait(false);
            _take = new TakeNext(null, false);
            return next.Message;
        }
        catch (AskTimeoutException)
        {
            // The journal has failed, and reports that itself.
            _retryAt = _clock.Elapsed + ShortWait;
            return null;
        }
    }

    private async Task DeliverAsync(RpcConnection connection, OcppMessage message)
    {
        var isSwap = message.Action == "BatterySwap";
        try
        {
            await connection.CallAsync(message.Id, message.Action, message.Payload).ConfigureAwait(false);
            (_take, _refusals) = (new TakeNext(message.Number, WasDropped: false), 0);
            _backoff.Reset();
        }
        catch (RpcException error)
        {
            // An action that it does not have will not appear by trying again, and would hold up all the messages behind it.
            // A swap's record is what the customer is billed by, so it waits out any fault of the back office's own.
            var outlastsFault = isSwap && error.Code is ("InternalError" or "GenericError" or "SecurityError");
            if (outlastsFault || (++_refusals < Attempts && error.Code is not ("NotImplemented" or "NotSupported")))
                _retryAt = _clock.Elapsed + setup.Options.MaxBackoff;
            else
                GiveUp(error.Message);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException && !isSwap)
        {
            if (++_refusals >= Attempts)
                GiveUp("It was not answered on any of three connections.");
            throw;
        }

        void GiveUp(string why)
        {
            log.Warning("The back office did not take {0}, which is given up. {1}", message.Action, why);
            (_take, _refusals) = (new TakeNext(message.Number, WasDropped: true), 0);
        }
    }

    private async Task IdleAsync(CancellationToken closed)
    {
        var now = _clock.Elapsed;
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(closed);
        limit.CancelAfter((int)Math.Clamp(((_retryAt > now && _retryAt < _dueAt ? _retryAt : _dueAt) - now).TotalMilliseconds, 1, ShortWait.TotalMilliseconds));
        await ((Task)setup.Wake.Reader.ReadAsync(limit.Token).AsTask()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    // A request may come just before the answer to a boot, or so soon after it that the answer has not been acted on yet.
    private Task UntilBooted() => _registration == Accepted || _booting.IsCompleted ? Task.CompletedTask : Task.WhenAny(_booting, Task.Delay(ShortWait));

    private async Task<object> AnswerAsync(Incoming request)
    {
        if (_registration is null or Rejected && !(request.Action == "TriggerMessage" && request.Payload.Text("requestedMessage", int.MaxValue) == "BootNotification"))
            throw new RpcException("SecurityError", "The station's boot has not been accepted.");
        if (_followUps.Count > MostFollowUps)
            throw new RpcException("GenericError", "Too many of the messages that were asked for are still to be sent.");

        var answer = request.Action == "RequestBatterySwap"
            ? await swaps.StartAsync(request.Payload).ConfigureAwait(false)
            : await actor.Ask(request, OcppSetup.AskTimeout).ConfigureAwait(false);
        var reply = answer as Reply ?? throw (RpcException)answer;
        Array.ForEach(reply.Then, _followUps.Enqueue);
        setup.Wake.Writer.TryWrite(true);
        return reply.Payload;
    }

    private void Report(string? outage)
    {
        outage = outage is null ? null : $"{outage.TrimEnd('.')}.";
        if (outage is not null && outage != setup.Health.Outage)
            log.Warning("The back office is offline. {0}", outage);
        setup.Health.Outage = outage;
    }
}
