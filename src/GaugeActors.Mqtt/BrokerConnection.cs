using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Protocol;

namespace GaugeActors.Mqtt;

/// <summary>One connection to the broker. Each call throws if it is refused, or is not answered in time.</summary>
internal sealed class BrokerConnection : IDisposable
{
    private const int PlainPort = 1883, TlsPort = 8883;

    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly GaugeMqttOptions _options;
    private X509Certificate2? _certificate;
    private volatile IOException? _lost;

    public BrokerConnection(GaugeMqttOptions options, Action<MqttApplicationMessage> received)
    {
        _options = options;
        _client.ApplicationMessageReceivedAsync += arrival =>
        {
            received(arrival.ApplicationMessage);
            return Task.CompletedTask;
        };
        _client.DisconnectedAsync += end =>
        {
            _lost = new IOException($"The connection was closed ({end.Reason}).", end.Exception);
            return Task.CompletedTask;
        };
    }

    public static int Port(GaugeMqttOptions options) => options.Port ?? (options.Tls.Enabled ? TlsPort : PlainPort);

    public async Task OpenAsync(Message will, CancellationToken cancel)
    {
        // With a fixed client id, the broker closes the previous connection first, so its last will can't arrive after this one's "online".
        var settings = new MqttClientOptionsBuilder()
            .WithTcpServer(_options.Host, Port(_options))
            .WithClientId(_options.ClientId ?? $"gaugeactors-{Topics.Slug(_options.Topic)}")
            .WithTimeout(_options.Timeout)
            .WithKeepAlivePeriod(_options.Timeout)
            .WithWillTopic(will.Topic)
            .WithWillPayload(will.Payload)
            .WithWillRetain(will.Retain)
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        if (_options.Username is not null)
            settings.WithCredentials(_options.Username, Secrets.Password(_options));
        if (_options.Tls.Enabled)
            settings.WithTlsOptions(ConfigureTls);

        var answer = await InTimeAsync(limit => _client.ConnectAsync(settings.Build(), limit), cancel).ConfigureAwait(false);
        if (answer.ResultCode != MqttClientConnectResultCode.Success)
            throw new IOException($"The broker refused the connection ({answer.ResultCode}).");
    }

    public async Task SubscribeAsync(string filter, CancellationToken cancel)
    {
        var answer = await InTimeAsync(limit => _client.SubscribeAsync(filter, cancellationToken: limit), cancel).ConfigureAwait(false);
        if (answer.Items.FirstOrDefault(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2) is { } refused)
            throw new IOException($"The broker refused a subscription to {filter} ({refused.ResultCode}).");
    }

    public async Task PublishAsync(Message message, CancellationToken cancel)
    {
        ThrowIfLost();
        var quality = message.Confirm ? MqttQualityOfServiceLevel.AtLeastOnce : MqttQualityOfServiceLevel.AtMostOnce;
        var answer = await InTimeAsync(
            limit => _client.PublishStringAsync(message.Topic, message.Payload, quality, message.Retain, limit), cancel).ConfigureAwait(false);
        if (!answer.IsSuccess)
            throw new IOException($"The broker refused a message on {message.Topic} ({answer.ReasonCode}).");
    }

    public void ThrowIfLost()
    {
        if (_lost is { } lost)
            throw lost;
    }

    /// <summary>Disconnects cleanly, and asks the broker to publish the last will anyway.</summary>
    public Task CloseAsync(CancellationToken cancel) =>
        _client.DisconnectAsync(MqttClientDisconnectOptionsReason.DisconnectWithWillMessage, cancellationToken: cancel);

    public void Dispose()
    {
        _client.Dispose();
        _certificate?.Dispose();
    }

    // A private authority seldom publishes revocations, and a station may have no way to fetch a public one's.
    private void ConfigureTls(MqttClientTlsOptionsBuilder tls)
    {
        tls.UseTls().WithTargetHost(_options.Host).WithRevocationMode(X509RevocationMode.NoCheck);
        if (Secrets.Authorities(_options.Tls) is { } authorities)
            tls.WithTrustChain(authorities);
        if ((_certificate = Secrets.Certificate(_options.Tls)) is not null)
            tls.WithClientCertificates(new X509Certificate2Collection(_certificate));
    }

    // MQTTnet applies its own timeout only to a call that can't be cancelled.
    private async Task<T> InTimeAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken cancel)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(_options.Timeout);
        try
        {
            return await call(limit.Token).ConfigureAwait(false);
        }
        catch (Exception) when (limit.IsCancellationRequested && !cancel.IsCancellationRequested)
        {
            throw new TimeoutException(FormattableString.Invariant($"The broker did not answer within {_options.Timeout.TotalSeconds} s."));
        }
    }
}
