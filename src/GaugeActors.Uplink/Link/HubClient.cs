using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;
using GaugeActors.Configuration;
using GaugeActors.Uplink.Protocol;
using GaugeActors.Uplink.Syncing;

namespace GaugeActors.Uplink.Link;

/// <summary>Speaks the uplink's protocol over HTTP, and enrols when the hub asks who the station is. Each failure is an <see cref="IOException"/>.</summary>
internal sealed class HubClient : IDisposable
{
    private readonly GaugeUplinkOptions _options;
    private readonly CredentialFile _credentials;
    private readonly HttpClient _http;
    private long _bytesSent;

    public HubClient(GaugeUplinkOptions options, string folder)
    {
        // A redirect could lead off HTTPS. Progress is sent less often than the default would keep a connection, and a handshake costs more than an upload.
        var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, PooledConnectionIdleTimeout = options.LongPoll, UseProxy = !new Uri(options.Url).IsLoopback };
        if (options.CaFile is { } file)
            handler.SslOptions.CertificateChainPolicy = Pem.TrustOnly(Pem.Authorities(file));

        (_options, _credentials) = (options, new CredentialFile(folder));
        _http = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan, MaxResponseContentBufferSize = UplinkWire.MostDecodedBytes };
    }

    /// <summary>The bytes in the bodies of its requests.</summary>
    public long BytesSent => Interlocked.Read(ref _bytesSent);

    private string Query => $"?station={Uri.EscapeDataString(_options.Station)}";

    public async Task<UploadAnswer> UploadAsync(Upload upload, CancellationToken cancel)
    {
        var body = UplinkWire.Encode(upload);
        if (body.Length > UplinkWire.MostBodyBytes)
            throw new HubRefusedException(HttpStatusCode.RequestEntityTooLarge, $"It takes at most {UplinkWire.MostBodyBytes} bytes.");

        async Task<UploadAnswer> PostAsync() => Decode((await CallAsync(UplinkWire.UploadRoute + Query, body, _options.Timeout, cancel).ConfigureAwait(false)).Body);
        try
        {
            return await PostAsync().ConfigureAwait(false);
        }
        catch (HubRefusedException refusal) when (refusal.Status == HttpStatusCode.Unauthorized)
        {
            if (_options.CodeSource.Read()?.Trim() is not { Length: > 0 } code)
                throw new HubRefusedException(refusal.Status, $"It does not know this station, or has revoked it. Set {UplinkRules.Path}.code to a code from its operator.");

            var enrolment = new Enrolment { Station = _options.Station, Code = code, Credential = _credentials.For(code) };
            await CallAsync(UplinkWire.EnrolRoute, UplinkWire.Encode(enrolment), _options.Timeout, cancel).ConfigureAwait(false);
            return await PostAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Returns whether a hold has changed after that number, as soon as one has or the long poll is over.</summary>
    public async Task<bool> WaitAsync(long after, CancellationToken cancel)
    {
        var route = FormattableString.Invariant($"{UplinkWire.WaitRoute}{Query}&after={after}&seconds={_options.LongPoll.TotalSeconds}");
        return (await CallAsync(route, body: null, _options.LongPoll + _options.Timeout, cancel).ConfigureAwait(false)).Status == HttpStatusCode.OK;
    }

    public void Dispose() => _http.Dispose();

    // A mobile router whose credit has run out answers every request with a page of its own.
    private static UploadAnswer Decode(byte[] body)
    {
        try
        {
            return UplinkWire.Decode<UploadAnswer>(body) is { HubId: not 0 } answer ? answer : throw new InvalidDataException();
        }
        catch (InvalidDataException)
        {
            throw new IOException("What answers at that address is not a hub.");
        }
    }

    private static string Cause(Exception error) =>
        error.InnerException is { } inner && !error.Message.Contains(inner.Message, StringComparison.Ordinal) ? Cause(inner) : error.Message;

    private async Task<(HttpStatusCode Status, byte[] Body)> CallAsync(string route, byte[]? body, TimeSpan within, CancellationToken cancel)
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, _options.Url.TrimEnd('/') + route);
        request.Content = body is null ? null : new ByteArrayContent(body) { Headers = { ContentType = new(UplinkWire.MediaType) } };
        request.Headers.Authorization = _credentials.Read() is { } credential ? new AuthenticationHeaderValue("Bearer", credential) : null;
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(within);
        try
        {
            using var response = await _http.SendAsync(request, limit.Token).ConfigureAwait(false);
            Interlocked.Add(ref _bytesSent, body?.Length ?? 0);
            if (response.IsSuccessStatusCode)
                return (response.StatusCode, await response.Content.ReadAsByteArrayAsync(limit.Token).ConfigureAwait(false));

            var text = response.Content.Headers.ContentType?.MediaType == "text/plain" ? await response.Content.ReadAsStringAsync(limit.Token).ConfigureAwait(false) : response.ReasonPhrase;
            var retryAfter = response.Headers.RetryAfter?.Delta ?? response.Headers.RetryAfter?.Date - (response.Headers.Date ?? TimeProvider.System.GetUtcNow());
            throw new HubRefusedException(response.StatusCode, string.Concat((text ?? "").Take(UplinkWire.LongestText).Where(letter => !char.IsControl(letter))), retryAfter);
        }
        catch (Exception error) when (error is HttpRequestException or SocketException)
        {
            throw new IOException($"The hub can't be reached: {Cause(error).TrimEnd('.')}.", error);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new IOException(FormattableString.Invariant($"The hub did not answer within {within.TotalSeconds} s."));
        }
    }
}
