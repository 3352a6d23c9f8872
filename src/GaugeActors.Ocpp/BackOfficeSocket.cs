using System.Net;
using System.Net.WebSockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using GaugeActors.Configuration;

namespace GaugeActors.Ocpp;

/// <summary>Opens the WebSocket, with the security profile that the options ask for.</summary>
internal static class BackOfficeSocket
{
    private const string Subprotocol = "ocpp2.1";

    public static async Task<WebSocket> OpenAsync(GaugeOcppOptions options, X509Certificate2? certificate, CancellationToken cancel)
    {
        var url = new Uri($"{options.Url.TrimEnd('/')}/{Uri.EscapeDataString(options.Identity)}");

        // A redirect or a proxy could take a plain connection off the network that was checked.
        var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = url is { Scheme: "wss", IsLoopback: false } };
        handler.SslOptions.ClientCertificates = certificate is null ? null : [certificate];
        if (options.Tls.CaFile is { } file)
            handler.SslOptions.CertificateChainPolicy = Pem.TrustOnly(Pem.Authorities(file));

        using var http = new HttpMessageInvoker(handler);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(options.Timeout);
        var socket = new ClientWebSocket { Options = { KeepAliveInterval = options.Timeout, KeepAliveTimeout = options.Timeout, CollectHttpResponseDetails = true } };
        try
        {
            socket.Options.AddSubProtocol(Subprotocol);
            if (options.PasswordSource.Read() is { } password)
                socket.Options.SetRequestHeader("Authorization", $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"{options.Identity}:{password}"))}");
            await socket.ConnectAsync(url, http, limit.Token).ConfigureAwait(false);
            return socket.SubProtocol == Subprotocol ? socket : throw new IOException($"It does not speak {Subprotocol}.");
        }
        catch (Exception error)
        {
            var status = socket.HttpStatusCode;
            socket.Dispose();
            throw new IOException(status is not (0 or HttpStatusCode.SwitchingProtocols) ? $"It refused the connection with HTTP status {status:D}."
                : error is OperationCanceledException ? "It did not answer in time."
                : error.InnerException?.InnerException is AuthenticationException tls ? $"TLS failed: {tls.GetBaseException().Message}"
                : error.GetBaseException().Message);
        }
    }
}
