using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using Akka.Hosting;
using GaugeActors.Simulation;
using GaugeActors.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Tests.Http;

/// <summary>A host that embeds a station under <c>/gauges</c>, on Kestrel on loopback: a charged bq2019 pack in A1, and a pack that takes a name.</summary>
internal sealed class HostedStation : IAsyncDisposable, ILoggerProvider, ILogger
{
    public const string OddBay = "B/2 %2F #+\"é\\";

    private readonly TempFolder _folder = new();
    private readonly CancellationTokenSource _timeout = new(Minutes(2));

    private HostedStation(string hocon, ScriptedPack[] scripted)
    {
        Rig.AddBay("A1", Rig.AddHdqLine("line"), "bq2019").Insert(new ModelCell(Rig.Clock, charge: 0.95));
        Rig.AddBay(OddBay, Rig.AddI2cBus("i2c"), "ina228").Insert(new ModelCell(Rig.Clock));

        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel().UseUrls("http://127.0.0.1:0");
        builder.Logging.AddProvider(this);
        builder.Services.AddHealthChecks().AddGaugeActors();
        builder.Services.AddRouting().ConfigureHttpJsonOptions(json => json.SerializerOptions.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseUpper);
        builder.Services.AddAkka("host", akka => akka
            .AddHocon($"akka.loglevel = off\n gauge-actors {{\n journal.folder = \"{_folder.Path}\"\n {hocon}\n }}", HoconAddMode.Prepend)
            .WithGaugeActors(options =>
            {
                Rig.Configure(options);
                Array.ForEach(scripted, pack => pack.AddTo(Rig, options));
            }));
        App = builder.Build();
        App.Use((http, next) =>
        {
            http.Connection.RemoteIpAddress = PretendedClient ?? IPAddress.Loopback;
            return next(http);
        });
        App.MapGet("/own", () => new { HostValue = 1 });
        App.MapHealthChecks("/own-health");
        App.MapGroup("/gauges").MapGaugeActors();
    }

    public SimulatedRig Rig { get; } = new(new FastClock(60));

    public WebApplication App { get; }

    public HttpClient Http { get; } = new();

    public IPAddress? PretendedClient { get; set; }

    public ConcurrentQueue<string> Lines { get; } = new();

    public string PackId { get; private set; } = "";

    public CancellationToken Timeout => _timeout.Token;

    public static async Task<HostedStation> StartAsync(string hocon = "", params ScriptedPack[] scripted)
    {
        var host = new HostedStation(hocon, scripted);
        await host.App.StartAsync();
        host.Http.BaseAddress = new Uri($"{host.App.Urls.Single()}/gauges/");
        var station = host.App.Services.GetGaugeStation();
        await host.UntilAsync(async () => (await station.GetPacksAsync()).Count(pack => !pack.Stale) == 2 + scripted.Length);
        host.PackId = (await station.GetPacksAsync()).Single(pack => pack.Bay == "A1").Id;
        return host;
    }

    public static async Task AssertProblemAsync(int status, string detail, HttpResponseMessage response)
    {
        Assert.Equal((status, "application/problem+json"), ((int)response.StatusCode, response.Content.Headers.ContentType?.MediaType));
        Assert.Contains(detail, (await response.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("detail").GetString());
    }

    public async Task UntilAsync(Func<Task<bool>> condition)
    {
        using var ticks = new PeriodicTimer(TimeSpan.FromMilliseconds(20));
        while (!await condition())
            await ticks.WaitForNextTickAsync(Timeout);
    }

    public Task LoggedAsync(string text) => UntilAsync(() => Task.FromResult(Lines.Any(line => line.Contains(text, StringComparison.Ordinal))));

    public Task<JsonElement> GetAsync(string path) => Http.GetFromJsonAsync<JsonElement>(path);

    public Task<HttpResponseMessage> PostAsync(string path, string json = "{}") => Http.PostAsync(path, new StringContent(json, Encoding.UTF8, "application/json"));

    public async Task<JsonElement> ActAsync(string path, object body)
    {
        var response = await Http.PostAsJsonAsync(path, body);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, text);
        return text.Length > 0 ? JsonElement.Parse(text) : default;
    }

    public async ValueTask DisposeAsync()
    {
        await App.StopAsync();
        await App.DisposeAsync();
        Http.Dispose();
        _timeout.Dispose();
        _folder.Dispose();
    }

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    void ILogger.Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Lines.Enqueue(formatter(state, exception));

    void IDisposable.Dispose()
    {
    }
}
