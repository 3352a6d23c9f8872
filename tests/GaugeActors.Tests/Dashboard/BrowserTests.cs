namespace GaugeActors.Tests.Dashboard;

public sealed class BrowserTests
{
    [SkippableFact]
    public async Task An_operator_pulls_a_pack_by_keyboard_sees_it_go_reads_its_history_and_is_told_when_the_station_stops()
    {
        await using var dashboard = await DashboardPage.OpenAsync("--simulate", "4");
        var page = dashboard.Page;
        await dashboard.VisitAsync();
        await dashboard.SeeAsync("[data-bay=A2] .meter", "%");
        var id = await dashboard.TextAsync("[data-bay=A2] a");

        await page.TypeAsync("[type=search]", "a2");
        await page.Keyboard.PressAsync("Tab");
        Assert.Equal(id, await dashboard.FocusAsync());
        await page.Keyboard.PressAsync("Tab");
        await page.Keyboard.PressAsync("Enter");
        await dashboard.SeeAsync("[data-bay=A2] .state", "No pack");
        Assert.Equal("Insert A2", await dashboard.FocusAsync());

        await page.EvaluateFunctionAsync("id => { location.hash = '#/packs/' + encodeURIComponent(id); }", id);
        await dashboard.SeeAsync(".events li", "Left bay A2.");
        await dashboard.SeeAsync(".title", "In no bay");
        await page.WaitForSelectorAsync(".plot .line");
        await dashboard.UntilAsync("() => /^Capacity over visits.* Ah ±.[0-9][.][0-9]{2} /s.test(document.querySelector('[aria-label^=\"Capacity over visits\"]')?.ariaLabel.replaceAll('\\u00a0', ' '))");

        await page.ClickAsync("nav a");
        await dashboard.SeeAsync("[data-bay=A2] button", "Insert");
        await page.ClickAsync("[data-bay=A2] button");
        await dashboard.SeeAsync("[data-bay=A2] a", id);
        Assert.Empty(dashboard.Errors);

        await dashboard.Station.StopAsync();
        await dashboard.SeeAsync("#banner", "connection to the station is lost");
        await dashboard.SeeAsync("[data-bay=A2] .badge", "stale");
    }

    [SkippableFact]
    public async Task A_hostile_name_stays_text_through_naming_quarantine_import_and_hand_out()
    {
        const string Name = "<script>alert(1)</script> \"a\" 'b' /#+%2F=1+1";
        await using var dashboard = await DashboardPage.OpenAsync("--simulate", "12", "--speed", "10");
        var page = dashboard.Page;
        await dashboard.VisitAsync();
        await dashboard.SeeAsync("[data-bay=B2] .alarm", "overheated");
        await dashboard.SeeAsync("[data-bay=B2] .charger", "Charger off");
        await dashboard.SeeAsync("[data-bay=C4] .meter", "%");

        await page.ClickAsync("[data-bay=C4] a");
        await dashboard.EnterAsync("[name=name]", Name);
        await dashboard.SeeAsync("h1", Name);
        await dashboard.EnterAsync("[name=charge]", "100");
        await dashboard.SeeAsync("#notice", "The charge is set.");
        await dashboard.EnterAsync("[name=reason]", Name);
        await dashboard.SeeAsync(".events li", $"Quarantined: {Name}");
        await dashboard.SeeAsync(".now", "Charger off: quarantined");
        await page.ClickAsync(".buttons button");
        await dashboard.SeeAsync("#notice", "Released.");

        using var folder = new TempFolder();
        var export = await page.EvaluateExpressionAsync<string>("fetch(document.querySelector('a[href$=export]').href).then(answer => answer.text())");
        await (await page.QuerySelectorAsync("[type=file]")).UploadFileAsync(folder.Write("export.json", export));
        await dashboard.SeeAsync("#notice", "Imported.");

        await page.ClickAsync("nav a[href='#/hand-out']");
        await dashboard.SeeAsync("tbody tr", "Wh");
        await dashboard.EnterAsync("[name=holder]", Name);
        await dashboard.SeeAsync(".reservations li", $"for {Name}");
        await page.ClickAsync(".reservations button");
        await dashboard.SeeAsync("#notice", "is free again");

        await page.ClickAsync("nav a");
        await dashboard.SeeAsync("[data-bay=C4] a", Name);
        Assert.Empty(await page.QuerySelectorAllAsync("main script"));

        await page.ClickAsync("nav a[href='#/buses']");
        await dashboard.SeeAsync("tbody tr", "line3");
        await page.ClickAsync("[aria-label='Glitch line3']");
        await dashboard.SeeAsync("#notice", "noise on line3");
        Assert.Empty(dashboard.Errors);
    }

    [SkippableFact]
    public async Task A_station_with_a_token_asks_for_it_before_it_shows_a_bay()
    {
        const string Token = "a-long-enough-token-for-this-test";
        using var folder = new TempFolder();
        var config = folder.Write("station.conf", $"gauge-actors.http.token-file = \"{folder.Write("token", Token)}\"");
        await using var dashboard = await DashboardPage.OpenAsync("--config", config, "--simulate", "1");
        await dashboard.VisitAsync();

        await dashboard.EnterAsync("[name=token]", "wrong");
        await dashboard.SeeAsync("#notice.failed", "token");
        Assert.Empty(await dashboard.Page.QuerySelectorAllAsync(".card"));

        await dashboard.Page.ReloadAsync();
        await dashboard.EnterAsync("[name=token]", Token);
        await dashboard.SeeAsync("[data-bay=A1] .meter", "%");
    }

    [SkippableFact]
    public async Task A_thousand_bays_are_shown_in_order_and_fit_a_phone()
    {
        await using var dashboard = await DashboardPage.OpenAsync("--simulate", "1000", "--speed", "1");
        await dashboard.Page.SetViewportAsync(new() { Width = 360, Height = 740 });
        await dashboard.VisitAsync();
        await dashboard.UntilAsync("() => document.querySelectorAll('.card .meter:not([hidden])').length === 1000");

        Assert.Equal("A1", await dashboard.TextAsync(".card:first-child h2"));
        Assert.Equal("IQ2", await dashboard.TextAsync(".card:last-child h2"));
        Assert.InRange(await dashboard.Page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 1, 360);
        Assert.Empty(dashboard.Errors);
    }
}
