using System.Net.Http.Json;

namespace GaugeActors.Tests.Dashboard;

public sealed class SwapBrowserTests
{
    private const string Customer = "<b>04A1B2C3</b>";

    [SkippableFact]
    public async Task A_swap_is_followed_and_cancelled_and_the_simulated_customer_completes_the_next()
    {
        await using var dashboard = await DashboardPage.OpenAsync("--simulate", "8", "--speed", "30", "--log-format", "json");
        var (page, http) = (dashboard.Page, dashboard.Station.Http);
        await page.SetViewportAsync(new() { Width = 360, Height = 740 });
        await dashboard.VisitAsync();
        await dashboard.SeeAsync("[data-bay=C1] .lock", "Locked");
        await dashboard.SeeAsync(".readiness", "are ready. The next will be ready in");
        Assert.Matches("\ngaugeactors_next_pack_ready_seconds [0-9]", await http.GetStringAsync("metrics"));

        await page.ClickAsync("nav a[href='#/swaps']");
        await dashboard.SeeAsync(".check", "simulated customer");
        await page.ClickAsync("[name=acts]");
        await dashboard.EnterAsync("[name=customer]", Customer);
        await dashboard.SeeAsync(".step", "Put a pack into bay C1");
        Assert.Matches("^(2:0|1:)[0-9]+ left$", await dashboard.TextAsync("[role=timer]"));

        await page.ClickAsync("nav a");
        await dashboard.SeeAsync("[data-bay=C1] .task", "put a pack into this bay");
        await dashboard.SeeAsync("[data-bay=C1] .lock", "Unlocked");
        await page.ClickAsync(".swap-now button:last-child");
        await page.ClickAsync("nav a[href='#/swaps']");
        await dashboard.SeeAsync(".swaps li", "1 · Cancelled");

        (await http.PostAsJsonAsync("api/simulator/customer", new { acts = true, seconds = 0 })).EnsureSuccessStatusCode();
        await dashboard.EnterAsync("[name=customer]", Customer);
        await dashboard.SeeAsync(".swaps li", "2 · Completed");
        Assert.Matches($"{Customer}In .*bay.C1.*Wh.*health.*Out .*Wh", await dashboard.TextAsync(".swaps li"));
        Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 1, 360);
        var csv = await page.EvaluateExpressionAsync<string>("fetch(document.querySelector('a[download]').href).then(answer => answer.text())");
        Assert.Matches("\n2,.*\"completed\".*\"in\",.*\n2,.*\"out\",.*\n1,.*\"cancelled\"", csv);
        await page.ClickAsync("nav a");
        await dashboard.SeeAsync(".activity .latest", "Swap 2 done: into C1");
        Assert.DoesNotContain("04A1B2C3", await http.GetStringAsync("api/activity"));
        Assert.Empty(dashboard.Errors);

        await dashboard.Station.StopAsync();
        var log = await dashboard.Station.Output + string.Concat(dashboard.Station.Errors);
        Assert.Contains("Swap 2 is Completed", log);
        Assert.DoesNotContain("04A1B2C3", log);
    }
}
