using System.Security.Cryptography.X509Certificates;
using Akka.Configuration;
using Akka.Hosting;
using GaugeActors.Configuration;
using GaugeActors.Hub;
using GaugeActors.Hub.Storage;
using GaugeActors.Simulation;
using GaugeActors.Time;
using GaugeActors.Uplink;
using GaugeActors.Uplink.Link;
using GaugeActors.Uplink.Protocol;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GaugeActors.Tests.Uplink;

/// <summary>The hosted uplink, over HTTPS on loopback.</summary>
public sealed class UplinkLinkTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_station_enrols_sends_its_pack_hears_of_a_quarantine_and_shows_when_it_is_revoked()
    {
        using var authority = Certificates.Issue(_folder, "ca");
        Certificates.Issue(_folder, "hub", authority).Dispose();
        using var certificate = Pem.Certificate(_folder["hub.pem"], _folder["hub.key"]);
        await using var app = await StartHubAsync(certificate);
        var hub = await app.Services.GetHubNodeAsync();
        void Invite() => _folder.Write("code", hub.Database.Write(session => StationStore.Invite(session, "north", long.MaxValue)) + "\n");
        Invite();

        var untrusting = new GaugeUplinkOptions { Url = app.Urls.Single(), Station = "north" };
        using (var client = new HubClient(untrusting, _folder.Path))
            Assert.Contains("certificate", (await Assert.ThrowsAsync<IOException>(() => client.UploadAsync(new Upload(), default))).Message);

        using var host = await StartStationAsync($"url = \"{app.Urls.Single()}\", station = north, code-file = \"{_folder["code"]}\", ca-file = \"{_folder["ca.pem"]}\", max-backoff = 0.2s, long-poll = 30s");
        var station = host.Services.GetGaugeStation();
        await Wait.UntilAsync(async () => (await station.GetPacksAsync()).Count == 1);
        var id = (await station.GetPacksAsync())[0].Id;
        await Wait.UntilAsync(() => hub.Database.Read(session => StayStore.StaysOf(session, id)).Count == 1);
        var file = _folder[$"data/{CredentialFile.FileName}"];
        var credential = File.ReadAllLines(file)[0];
        if (!OperatingSystem.IsWindows())
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file));

        hub.Quarantine(id, "Recalled", "ada");
        await Wait.UntilAsync(async () => (await station.GetPackAsync(id))!.Quarantine == "Recalled");

        hub.Database.Write(session => StationStore.Revoke(session, "north"));
        await station.ReleaseAsync(id);
        await Wait.UntilAsync(async () => (await station.GetHealthAsync()).Warnings.Any(warning => warning.StartsWith("Uplink: The hub answered 401", StringComparison.Ordinal)));
        Assert.True((await station.GetHealthAsync()).IsHealthy);

        Invite();
        await Wait.UntilAsync(() => hub.Database.Read(session => HoldStore.Of(session, id)).Single().IsReleased);
        Assert.Equal(Standing.Refused, hub.Database.Read(session => StationStore.Check(session, "north", credential)));
        await host.StopAsync();
        await app.StopAsync();
    }

    [Theory]
    [InlineData("uplink { url = \"http://hub.example\", station = north }", "uplink.url: expected https")]
    [InlineData("uplink { url = \"https://me:secret@hub.example\", station = north }", "uplink.url: expected the hub's address")]
    [InlineData("uplink { url = \"https://hub.example\", station = \"north.1\" }", "uplink.station: expected a name")]
    [InlineData("uplink { url = \"https://hub.example\", station = north, code = secret, code-file = x }", "uplink.code: expected only one")]
    [InlineData("uplink { url = \"https://hub.example\", station = north, ca-file = missing.pem }", "uplink.ca-file: can't be read")]
    [InlineData("uplink { url = \"https://hub.example\", station = north }\n journal.plugin = mine", "uplink: needs the station's own SQLite journal")]
    public void A_wrong_section_is_refused_by_its_key(string hocon, string mistake)
    {
        var message = Assert.Throws<GaugeConfigurationException>(() => UplinkRules.Load(ConfigurationFactory.ParseString($"gauge-actors {{ {hocon} }}"), null)).Message;
        Assert.Contains(mistake, message);
        Assert.DoesNotContain("secret", message);
    }

    [Fact]
    public void The_wait_doubles_up_to_its_limit_and_is_never_less_than_the_hub_asks()
    {
        var backoff = new Backoff(Seconds(8), new Random(1));
        Assert.All([1, 2, 4, 8, 8], limit => Assert.InRange(backoff.Next().TotalSeconds, limit / 2.0, limit));
        Assert.InRange(backoff.Next(retryAfter: Seconds(100)).TotalSeconds, 100, 101);
    }

    private async Task<WebApplication> StartHubAsync(X509Certificate2 certificate)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(kestrel => kestrel.Listen(System.Net.IPAddress.Loopback, 0, listen => listen.UseHttps(certificate)));
        builder.Services.AddRouting().AddAkka("hub", akka => akka
            .AddHocon("akka.loglevel = off, gauge-actors.http.token = an-operators-token-of-some-length", HoconAddMode.Prepend)
            .WithGaugeHub(options => options.Folder = _folder["hub"]));
        var app = builder.Build();
        app.MapGaugeHub();
        await app.StartAsync();
        return app;
    }

    private async Task<IHost> StartStationAsync(string uplink)
    {
        var rig = new SimulatedRig(new FastClock(10));
        rig.AddBay("B1", rig.AddHdqLine("line"), "bq26220").Insert(new ModelCell(rig.Clock));
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddGaugeActorsUplink().AddAkka("station", akka => akka
            .AddHocon($"akka.loglevel = off, gauge-actors {{ journal.folder = \"{_folder["data"]}\", uplink {{ {uplink} }} }}", HoconAddMode.Prepend)
            .WithGaugeActors(rig.Configure));
        var host = builder.Build();
        await host.StartAsync();
        return host;
    }
}
