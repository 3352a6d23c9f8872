using GaugeActors.Tests.Hub;

namespace GaugeActors.Tests.Dashboard;

public sealed class HubBrowserTests
{
    private const int PhoneWidth = 360;

    [SkippableFact]
    public async Task On_a_phone_an_operator_follows_a_pack_across_stations_and_manages_them_and_a_viewer_only_looks()
    {
        await using var hub = await HostedHub.StartAsync("http.users { ana { role = operator, token = anas-long-secret-token }, screen { token = the-screens-secret-token } }");
        await hub.AddFleetAsync();
        await using var dashboard = await DashboardPage.OpenAsync(hub.Http.BaseAddress!);
        var page = dashboard.Page;
        async Task SeeAsync(string selector, string text)
        {
            await dashboard.SeeAsync(selector, text);
            Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 1, PhoneWidth);
            if (Environment.GetEnvironmentVariable("SHOTS") is { } shots) await page.ScreenshotAsync($"{shots}/p{Directory.GetFiles(shots).Length:00}.png", new() { FullPage = true }); // TEMP
        }

        await page.SetViewportAsync(new() { Width = PhoneWidth, Height = 740 });
        await dashboard.VisitAsync();
        await dashboard.EnterAsync("[name=token]", "anas-long-secret-token");
        await SeeAsync(".stations .alarm", "pack worn is <too> hot");
        dashboard.Errors.Clear();
        Assert.Matches("online1 of 2Ready packs there2Alarms1", await dashboard.TextAsync(".figures"));
        Assert.Matches("^southoffline1 ready.*Last heard", await dashboard.TextAsync(".stations li"));
        await dashboard.EnterAsync("[name=station]", "east");
        await SeeAsync(".invitation", "station = \"east\"");
        Assert.Matches("url = \"http://127.0.0.1:[0-9]+/fleet\"\n.*\n  code = \"[0-9a-f]{32}\"", await dashboard.TextAsync(".invitation pre"));

        await page.ClickAsync("a[href='#/stations/north']");
        await SeeAsync(".packs th", "resting");
        page.Dialog += (_, asked) => asked.Dialog.Accept();
        await page.ClickAsync(".order button:last-child");
        await dashboard.SeeAsync(".badge", "revoked");

        await page.ClickAsync("nav a[href='#/packs']");
        await dashboard.SeeAsync(".packs th", "missing");
        foreach (var (list, text) in new[] { ("retire", "Pull it: capacity has faded"), ("twins", "at south and north at once"), ("unseen", "lost") })
        {
            await page.ClickAsync($"a[href='#/packs?list={list}']");
            await dashboard.SeeAsync($"[aria-current][href$={list}]", "");
            await SeeAsync(".packs tbody tr:first-child", text);
        }

        Assert.Matches("^id,.*\n\"lost\".*\n\"missing\".*\n$", await page.EvaluateExpressionAsync<string>("fetch(document.querySelector('a[download]').href).then(answer => answer.text())"));
        await dashboard.EnterAsync("[name=search]", "É%2f");
        await dashboard.SeeAsync("h2", "Found");
        await dashboard.SeeAsync(".packs th", HostedHub.OddId);
        await page.ClickAsync(".packs th a");
        await dashboard.SeeAsync(".life .away", "0.05\u00a0Ah in, 1.50\u00a0Ah out");
        await dashboard.SeeAsync(".life .note", "It was <i>hot</i>.");
        await dashboard.EnterAsync("[name=reason]", "<b>Dented</b>");
        await SeeAsync(".life .quarantined", "Quarantined: <b>Dented</b>By ana at the hub");
        await page.ClickAsync(".order > button");
        await dashboard.SeeAsync(".life .released", "By ana");

        await page.ClickAsync("nav a[href='#/health']");
        await SeeAsync(".spread tr", "65 to 70 %1");
        await page.ClickAsync("nav a[href='#/orders']");
        await SeeAsync(".life li", "Revoked station \"north\".By ana");
        Assert.Empty(dashboard.Errors);

        await page.DeleteCookieAsync(await page.GetCookiesAsync());
        await dashboard.VisitAsync();
        await dashboard.EnterAsync("[name=token]", "the-screens-secret-token");
        await dashboard.SeeAsync("#link", "screen · viewer");
        Assert.False(await page.EvaluateExpressionAsync<bool>("document.querySelector('[name=station]').checkVisibility()"));
    }
}
