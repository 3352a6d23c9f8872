using System.Security.Cryptography.X509Certificates;
using Akka.Configuration;
using GaugeActors.Web;
using static GaugeActors.Tests.Http.HostedStation;

namespace GaugeActors.Tests.Http;

public class UserTests
{
    private const string Ana = "0123456789abcdef-ana", Wall = "0123456789abcdef-wall";
    private const string Users = $$"""
        http.users.ana { role = operator, token = "{{Ana}}" }
        http.users.wall.token = "{{Wall}}"
        """;

    [Fact]
    public async Task A_viewer_may_only_look_and_an_operators_order_is_recorded_with_the_name()
    {
        await using var host = await StartAsync(Users);
        await AssertProblemAsync(401, "token", await host.Http.GetAsync("api/packs"));

        await host.PostAsync("api/session", $$"""{"token": "{{Wall}}"}""");
        var paths = (await host.GetAsync("openapi.json")).GetProperty("paths").EnumerateObject();
        foreach (var path in paths.Where(path => path.Value.TryGetProperty("post", out _) && path.Name != "/api/session"))
            await AssertProblemAsync(403, "viewer", await host.PostAsync(path.Name[1..]));
        await AssertProblemAsync(403, "viewer", await host.Http.DeleteAsync("api/swaps/1"));

        host.Http.DefaultRequestHeaders.Authorization = new("Bearer", Ana);
        await host.ActAsync($"api/packs/{host.PackId}/quarantine", new { reason = "Dropped" });
        var entries = (await host.GetAsync($"api/packs/{host.PackId}/history?notable=true")).GetProperty("entries").EnumerateArray();
        Assert.Contains(entries, entry => entry.GetProperty("by").GetString() == "ana" && entry.GetProperty("text").GetString()!.Contains("Dropped"));
        await host.LoggedAsync("quarantine was given by ana");
    }

    [Theory]
    [InlineData("users.ana.role = operator", "users.ana.token-file: is missing")]
    [InlineData("users.ana.token = short", "users.ana.token: expected a token of at least 16")]
    [InlineData($"token = \"{Ana}\", users.ana.token = \"{Ana}\"", "users.ana: has the same token as another")]
    [InlineData("certificate-file = \"/nowhere.pem\"", "certificate-file: can't be read")]
    public void A_mistake_is_named_without_the_secret(string section, string message)
    {
        var error = Assert.Throws<GaugeConfigurationException>(() => HttpOptions.Load(ConfigurationFactory.ParseString($"gauge-actors.http {{ {section} }}")));

        Assert.Contains(message, error.Message);
        Assert.DoesNotContain(Ana, error.Message);
    }

    [Fact]
    public async Task The_command_serves_HTTPS_and_takes_up_a_renewed_certificate()
    {
        using var folder = new TempFolder();
        using var authority = Certificates.Issue(folder, "ca");
        using var first = Certificates.Issue(folder, "station", authority);
        var config = folder.Write("station.conf", """gauge-actors.http { certificate-file = "station.pem", key-file = "station.key" }""");
        using var station = await RunningStation.StartAsync("--config", config, "--simulate", "1", "--data", folder["data"], "--urls", "https://127.0.0.1:0");

        async Task<string> ServedAsync()
        {
            var (handler, served) = (new SocketsHttpHandler(), "");
            handler.SslOptions.CertificateChainPolicy = new() { TrustMode = X509ChainTrustMode.CustomRootTrust, CustomTrustStore = { authority }, RevocationMode = X509RevocationMode.NoCheck };
            handler.SslOptions.RemoteCertificateValidationCallback = (_, certificate, _, errors) => (served = certificate!.GetCertHashString()) is not null && errors == 0;
            using var client = new HttpClient(handler) { BaseAddress = station.Http.BaseAddress };
            (await client.GetAsync("api/bays")).EnsureSuccessStatusCode();
            return served;
        }

        Assert.Equal(first.Thumbprint, await ServedAsync());
        using var second = Certificates.Issue(folder, "station", authority);
        Assert.Equal(second.Thumbprint, await ServedAsync());
    }
}
