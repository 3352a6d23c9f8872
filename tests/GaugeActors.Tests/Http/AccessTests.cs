using System.Net;
using static GaugeActors.Tests.Http.HostedStation;

namespace GaugeActors.Tests.Http;

public sealed class AccessTests
{
    private const string Token = "a-token-for-this-test";
    private static readonly IPAddress Elsewhere = IPAddress.Parse("192.0.2.1");

    [Fact]
    public async Task With_no_token_only_this_machine_and_this_site_are_served()
    {
        await using var host = await StartAsync();
        var quarantine = $"api/packs/{host.PackId}/quarantine";
        foreach (var (name, value) in new[] { ("Host", "other.example"), ("Origin", "http://other.example"), ("Origin", "null"), ("Sec-Fetch-Site", "same-site"), ("X-Forwarded-For", "192.0.2.1") })
        {
            host.Http.DefaultRequestHeaders.Add(name, value);
            await AssertProblemAsync(403, "", await host.Http.GetAsync("api/packs"));
            await AssertProblemAsync(403, "", await host.PostAsync(quarantine, """{"reason": "x"}"""));
            host.Http.DefaultRequestHeaders.Clear();
        }

        await AssertProblemAsync(400, "Content-Type", await host.Http.PostAsync(quarantine, new StringContent("""{"reason": "x"}""")));
        host.Http.DefaultRequestHeaders.Add("Origin", host.App.Urls.Single());
        var own = await host.Http.GetAsync($"api/packs/{host.PackId}");
        Assert.Contains("\"quarantine\":null", await own.Content.ReadAsStringAsync());
        Assert.Equal(("nosniff", "DENY"), (own.Headers.GetValues("X-Content-Type-Options").Single(), own.Headers.GetValues("X-Frame-Options").Single()));
        Assert.False(own.Headers.Contains("Access-Control-Allow-Origin"));

        host.PretendedClient = Elsewhere;
        await AssertProblemAsync(403, "its own machine", await host.Http.GetAsync("api/packs"));
        Assert.Equal(HttpStatusCode.OK, (await host.Http.GetAsync("/own")).StatusCode);
    }

    [Fact]
    public async Task A_token_guards_every_route_and_buys_a_cookie()
    {
        await using var host = await StartAsync($"http.token = {Token}");
        host.PretendedClient = Elsewhere;
        host.Http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        var paths = (await host.GetAsync("openapi.json")).GetProperty("paths").EnumerateObject().Where(path => path.Name != "/api/session").ToList();
        Assert.Equal(30, paths.Count);

        host.Http.DefaultRequestHeaders.Authorization = new("Bearer", Token + "x");
        foreach (var path in paths)
            await AssertProblemAsync(401, "token", await (path.Value.TryGetProperty("get", out _) ? host.Http.GetAsync(path.Name[1..]) : host.PostAsync(path.Name[1..])));
        await AssertProblemAsync(401, "token", await host.PostAsync("api/power-budget", """{"budgetW": 0}"""));
        host.Http.DefaultRequestHeaders.Authorization = null;
        await AssertProblemAsync(401, "token", await host.PostAsync("api/session", """{"token": "wrong"}"""));
        await AssertProblemAsync(401, "token", await host.Http.GetAsync("openapi.json"));

        var cookie = (await host.PostAsync("api/session", $$"""{"token": "{{Token}}"}""")).Headers.GetValues("Set-Cookie").Single();
        Assert.Contains("samesite=strict; httponly", cookie);
        Assert.DoesNotContain(Token, cookie);
        Assert.Equal(2, (await host.GetAsync("api/packs")).GetArrayLength());
        host.Http.DefaultRequestHeaders.Add("Sec-Fetch-Site", "same-site");
        await AssertProblemAsync(403, "another web site", await host.PostAsync($"api/packs/{host.PackId}/release"));
    }
}
