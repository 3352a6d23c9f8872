using System.Net.Http.Json;
using System.Text.Json;
using Akka.Hosting;
using GaugeActors.Devices;
using GaugeActors.Hub;
using GaugeActors.Hub.Writing;
using GaugeActors.Simulation;
using GaugeActors.Uplink.Protocol;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace GaugeActors.Tests.Hub;

/// <summary>A host that embeds a hub under <c>/fleet</c>, on loopback and in virtual time.</summary>
internal sealed class HostedHub : IAsyncDisposable
{
    public const string OddId = "=1+1/<b>\"é%2F";

    private static readonly CounterScale Scale = new() { AhPerCount = 0.001, Bits = 16, MaxCurrentA = 5 };

    private readonly TempFolder _folder = new();
    private readonly WebApplication _app;
    private ulong _stays;

    private HostedHub(string hocon, string? database)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting().AddAkka("host", akka => akka
            .AddHocon($"akka.loglevel = off\n gauge-actors {{\n {hocon}\n }}", HoconAddMode.Prepend)
            .WithGaugeHub(hub => (hub.Folder, hub.Database, hub.Clock) = (_folder.Path, database, Clock)));
        _app = builder.Build();
        _app.MapGroup("/fleet").MapGaugeHub();
    }

    public VirtualClock Clock { get; } = new(DateTimeOffset.UtcNow);

    public HttpClient Http { get; } = new();

    public HubNode Node { get; private set; } = null!;

    public static async Task<HostedHub> StartAsync(string hocon = "", string? database = null)
    {
        var host = new HostedHub(hocon, database);
        await host._app.StartAsync();
        (host.Http.BaseAddress, host.Node) = (new Uri($"{host._app.Urls.Single()}/fleet/"), await host._app.Services.GetHubNodeAsync());
        return host;
    }

    public static string PackPath(string id) => $"api/packs/{Uri.EscapeDataString(id)}";

    /// <summary>A stay of an hour in bay A1, in which 1 Ah goes in. With <paramref name="counts"/>, the chip's counters start from those.</summary>
    public StayReport Stay(string packId, double hoursAgo, bool hasEnded = true, (int Charge, int Discharge)? counts = null, PackFigures? figures = null) => new()
    {
        PackId = packId,
        Id = ++_stays,
        Bay = "A1",
        Chip = counts is null ? "jk" : "bq26220",
        StartedAtMs = Clock.GetUtcNow().AddHours(-hoursAgo).ToUnixTimeMilliseconds(),
        DurationMs = 3_600_000,
        IsTimeSure = true,
        HasEnded = hasEnded,
        ChargedAh = 1,
        Figures = figures,
        Counters = counts is var (charge, discharge)
            ? new() { First = new() { Charge = charge, Discharge = discharge }, Last = new() { Charge = charge + 1000, Discharge = discharge }, Scale = Scale }
            : null,
    };

    public async Task UploadAsync(string station, StationReport? status, params StayReport[] stays)
    {
        await Node.UploadAsync(new Upload { Station = station, Status = status, Stays = stays });
        Node.Refresh();

        // The node's own refresh may have taken the news, and still be storing it.
        await Wait.UntilAsync(() => Node.Database.Read(session => session.Number("SELECT heard_at FROM stations WHERE name = @0", station)) == Node.NowMs);
    }

    /// <summary>North is online and south is not. Each pack's id says what it stands for, and the odd one travelled from south to north.</summary>
    public async Task AddFleetAsync()
    {
        await UploadAsync(
            "south", new() { Bays = 4, Packs = 1, ReadyPacks = 1 },
            Stay(OddId, 9, counts: (100, 200)) with { Notes = ["It was <i>hot</i>."] }, Stay("twin", 3, hasEnded: false), Stay("lost", 24 * 400), Stay("missing", 24 * 40), Stay("bms", 9));
        Clock.Advance(Minutes(1));
        await UploadAsync(
            "north", new() { Bays = 8, Packs = 4, ReadyPacks = 2, Alarms = ["Bay A1: pack worn is <too> hot."] },
            Stay(OddId, 2, hasEnded: false, counts: (1150, 1700), figures: new() { SocPercent = 81.5f, MarginPercent = 3, FullAh = 1.9f, CapacityHealthPercent = 95, CycleCount = 12 }),
            Stay("worn", 2, hasEnded: false, figures: new() { CapacityHealthPercent = 69.9f, Flags = [PullReason.FadedCapacity], Alarms = [Alarm.OverTemperature] }),
            Stay("twin", 2.5, hasEnded: false), Stay("resting", 24 * 50, hasEnded: false), Stay("bms", 4));
    }

    public Task<JsonElement> GetAsync(string path) => Http.GetFromJsonAsync<JsonElement>(path);

    public async Task<JsonElement> ActAsync(string path, object body)
    {
        using var response = await Http.PostAsJsonAsync(path, body);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, text);
        return JsonElement.Parse(text);
    }

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
        Http.Dispose();
        _folder.Dispose();
    }
}
