using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using GaugeActors.Configuration;
using MQTTnet;
using MQTTnet.Diagnostics.PacketInspection;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace GaugeActors.Mqtt;

/// <summary>One connection to the broker, in MQTT 5 or 3.1.1. Each call throws if it is refused, or is not answered in time.</summary>
internal sealed class BrokerConnection(GaugeMqttOptions options, Message will, Action<MqttApplicationMessage> received) : IDisposable
{
    public const string Version5 = "5", Version311 = "3.1.1", AnyVersion = "auto";
    private const int PlainPort = 1883, TlsPort = 8883;

    // The CONNACK of 3.1.1. That of version 5 is longer, as it has properties.
    private const int OldAnswerBytes = 4;

    private volatile IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private X509Certificate2? _certificate;
    private volatile IOException? _lost;

    // What the last try to connect came to.
    private bool _wasAsked;
    private int _answerBytes;
    private MqttClientConnectResultCode? _answer;

    public string Version { get; private set; } = options.Version == Version311 ? Version311 : Version5;

    // An old broker refuses version 5 with its own form of answer, by closing the connection, or by silence.
    private bool MayLackVersion5 => Version == Version5 && _wasAsked && (_answerBytes <= OldAnswerBytes || _answer == MqttClientConnectResultCode.UnsupportedProtocolVersion);

    public static int Port(GaugeMqttOptions options) => options.Port ?? (options.Tls.Enabled ? TlsPort : PlainPort);

    /// <summary>Unless the version is fixed, each connection tries 5 first, so a broker that has been upgraded gets it.</summary>
    public async Task OpenAsync(CancellationToken cancel)
    {
        // With a fixed client id, the broker closes the previous connection first, so its last will can't arrive after this one's "online".
        var clientId = options.ClientId ?? $"gaugeactors-{Topics.Slug(options.Topic)}";
        while (true)
        {
            try
            {
                await ConnectAsync(clientId, cancel).ConfigureAwait(false);
                return;
            }
            catch (Exception) when (!cancel.IsCancellationRequested && options.Version == AnyVersion && MayLackVersion5)
            {
                Version = Version311;
            }
            catch (IOException) when (_answer == MqttClientConnectResultCode.ClientIdentifierNotValid && options.ClientId is null && clientId != ShortClientId())
            {
                clientId = ShortClientId();
            }
        }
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

    /// <summary>Disconnects cleanly, and leaves the last will published.</summary>
    public async Task CloseAsync(CancellationToken cancel)
    {
        // In 3.1.1 a clean disconnect always discards the will.
        if (Version == Version311)
            await PublishAsync(will, cancel).ConfigureAwait(false);
        var reason = Version == Version311 ? MqttClientDisconnectOptionsReason.NormalDisconnection : MqttClientDisconnectOptionsReason.DisconnectWithWillMessage;
        await _client.DisconnectAsync(reason, cancellationToken: cancel).ConfigureAwait(false);
    }

    public void Dispose()
    {
        _client.Dispose();
        _certificate?.Dispose();
    }

    // A broker need only take an id of up to 23 letters and digits.
    private string ShortClientId() => "gauge" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(options.Topic)))[..18];

    private async Task ConnectAsync(string clientId, CancellationToken cancel)
    {
        var client = ReplaceClient();
        var settings = Settings(clientId);
        client.InspectPacketAsync += NoteHandshake;
        _answer = (await InTimeAsync(limit => client.ConnectAsync(settings, limit), cancel).ConfigureAwait(false)).ResultCode;
        client.InspectPacketAsync -= NoteHandshake;
        if (MayLackVersion5)
            throw new IOException("The broker does not speak MQTT 5.");
        if (_answer != MqttClientConnectResultCode.Success)
            throw new IOException($"The broker refused the connection ({_answer}).");
    }

    private Task NoteHandshake(InspectMqttPacketEventArgs packet)
    {
        _wasAsked = true;
        if (packet.Direction == MqttPacketFlowDirection.Inbound && _answerBytes == 0)
            _answerBytes = packet.Buffer.Length;
        return Task.CompletedTask;
    }

    // Each try has a client of its own, so that the end of an earlier one is not taken for the loss of this one.
    private IMqttClient ReplaceClient()
    {
        Dispose();
        var client = _client = new MqttClientFactory().CreateMqttClient();
        (_lost, _wasAsked, _answerBytes, _answer) = (null, false, 0, null);
        client.ApplicationMessageReceivedAsync += arrival =>
        {
            received(arrival.ApplicationMessage);
            return Task.CompletedTask;
        };
        client.DisconnectedAsync += end =>
        {
            if (client == _client && end.ClientWasConnected)
                _lost = new IOException($"The connection was closed ({end.Reason}).", end.Exception);
            return Task.CompletedTask;
        };
        return client;
    }

    private MqttClientOptions Settings(string clientId)
    {
        // "Try private" would mark the station as a bridge, in a way that is not in the standard.
        var settings = new MqttClientOptionsBuilder()
            .WithTcpServer(options.Host, Port(options))
            .WithProtocolVersion(Version == Version311 ? MqttProtocolVersion.V311 : MqttProtocolVersion.V500)
            .WithTryPrivate(false)
            .WithClientId(clientId)
            .WithTimeout(options.Timeout)
            .WithKeepAlivePeriod(options.Timeout)
            .WithWillTopic(will.Topic)
            .WithWillPayload(will.Payload)
            .WithWillRetain(will.Retain)
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        if (options.Username is not null)
            settings.WithCredentials(options.Username, options.PasswordSource.Read());
        if (options.Tls.Enabled)
            settings.WithTlsOptions(ConfigureTls);
        return settings.Build();
    }

    // A private authority seldom publishes revocations, and a station may have no way to fetch a public one's.
    private void ConfigureTls(MqttClientTlsOptionsBuilder tls)
    {
        tls.UseTls().WithTargetHost(options.Host).WithRevocationMode(X509RevocationMode.NoCheck);
        if (options.Tls.CaFile is { } authorities)
            tls.WithTrustChain(Pem.Authorities(authorities));
        if (options.Tls.CertificateFile is { } certificate)
            tls.WithClientCertificates(new X509Certificate2Collection(_certificate = Pem.Certificate(certificate, options.Tls.KeyFile)));
    }

    // MQTTnet applies its own timeout only to a call that can't be cancelled.
    private async Task<T> InTimeAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken cancel)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(options.Timeout);
        try
        {
            return await call(limit.Token).ConfigureAwait(false);
        }
        catch (Exception) when (limit.IsCancellationRequested && !cancel.IsCancellationRequested)
        {
            throw new TimeoutException(FormattableString.Invariant($"The broker did not answer within {options.Timeout.TotalSeconds} s."));
        }
    }
}
