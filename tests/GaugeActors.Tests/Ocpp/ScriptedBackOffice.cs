using System.Collections.Concurrent;
using System.Net;
using System.Net.WebSockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace GaugeActors.Tests.Ocpp;

/// <summary>A back office on loopback that answers as a test tells it to, and can send any bytes.</summary>
internal sealed class ScriptedBackOffice : IAsyncDisposable
{
    private readonly SemaphoreSlim _writing = new(1);
    private WebApplication? _app;
    private WebSocket? _socket;

    public Transcript Received { get; } = new();

    public ConcurrentQueue<(string Path, string Authorization, string? Certificate)> Connections { get; } = new();

    public string Url => _app!.Urls.Single().Replace("http", "ws") + "/ocpp";

    public string Boot { get; set; } = "Accepted";

    public string Authorization { get; set; } = "Accepted";

    public bool IsAway { get; set; }

    /// <summary>An action that it answers with an error, which quotes the request.</summary>
    public string? Fails { get; set; }

    /// <summary>The requests that it does not answer.</summary>
    public Func<JsonNode, bool>? Ignores { get; set; }

    public Task StartAsync(X509Certificate2? certificate = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, listen =>
        {
            if (certificate is not null)
                listen.UseHttps(new HttpsConnectionAdapterOptions { ServerCertificate = certificate, ClientCertificateMode = ClientCertificateMode.AllowCertificate, ClientCertificateValidation = (_, _, _) => true });
        }));
        _app = builder.Build();
        _app.UseWebSockets().Run(ServeAsync);
        return _app.StartAsync();
    }

    public void Leave()
    {
        IsAway = true;
        _socket?.Abort();
    }

    /// <summary>Gives the answer's payload, or an error's code.</summary>
    public async Task<JsonNode> CallAsync(string action, string payload) => (await ExchangeAsync($"[2,\"{Guid.NewGuid()}\",\"{action}\",{payload}]"))[2]!;

    public async Task<JsonNode> ExchangeAsync(string frame)
    {
        var before = Received["Answer"].Length;
        await SendAsync(frame);
        await Wait.UntilAsync(() => Received["Answer"].Length > before);
        return Received["Answer"][before];
    }

    public async Task SendAsync(string frame)
    {
        await _writing.WaitAsync();
        try
        {
            await _socket!.SendAsync(Encoding.UTF8.GetBytes(frame), WebSocketMessageType.Text, true, CancellationToken.None);
        }
        finally
        {
            _writing.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        Leave();
        await (_app?.DisposeAsync() ?? default);
        _writing.Dispose();
    }

    private async Task ServeAsync(HttpContext http)
    {
        if (IsAway)
        {
            http.Response.StatusCode = StatusCodes.Status503ServiceUnavailable;
            return;
        }

        Connections.Enqueue((http.Request.Path, http.Request.Headers.Authorization.ToString(), http.Connection.ClientCertificate?.Subject));
        using var socket = _socket = await http.WebSockets.AcceptWebSocketAsync("ocpp2.1");
        while (true)
        {
            var frame = (await JsonNode.ParseAsync(WebSocketStream.CreateReadableMessageStream(socket)))!;
            if (frame.At("0") != "2")
            {
                Received.Add("Answer", frame);
                continue;
            }

            var (id, action) = (frame.At("1"), frame.At("2")!);
            var answer = action switch
            {
                _ when Ignores?.Invoke(frame[3]!) == true => null,
                _ when action == Fails => new JsonArray(4, id, "InternalError", frame.At("3"), new JsonObject()).ToJsonString(),
                "BootNotification" => $$"""[3,"{{id}}",{"status":"{{Boot}}","interval":1,"currentTime":"2030-01-01T00:00:00Z"}]""",
                "Authorize" => $$$"""[3,"{{{id}}}",{"idTokenInfo":{"status":"{{{Authorization}}}"}}]""",
                _ => $$"""[3,"{{id}}",{}]""",
            };
            Received.Add(action, frame[3]!);
            if (answer is not null)
                await SendAsync(answer);
        }
    }
}
