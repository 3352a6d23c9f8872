using GaugeActors.Devices;
using GaugeActors.Tests.Http;

namespace GaugeActors.Tests.Dashboard;

public sealed class ChargingBrowserTests
{
    [SkippableFact]
    public async Task Each_cell_has_a_bar_that_shows_50_millivolts_and_32_of_them_fit_a_phone()
    {
        var pack = new ScriptedPack("S1", cells: 32).WithCell(4, 3.77).WithCell(32, 3.82);
        await using var host = await HostedStation.StartAsync("", pack, new ScriptedPack("S2", cells: 1));
        await using var dashboard = await DashboardPage.OpenAsync(host.Http.BaseAddress!);
        var page = dashboard.Page;
        await page.SetViewportAsync(new() { Width = 360, Height = 2000 });
        await dashboard.VisitAsync();
        await dashboard.SeeAsync("[data-bay=S2] .legend", "Its cell: 3.800");
        await dashboard.SeeAsync("[data-bay=S1] footer", "24 to 27");
        Assert.Empty(await page.QuerySelectorAllAsync("[data-bay=A1] .cells li"));

        await SeeCellsAsync("[data-bay=S1]");
        await page.ClickAsync("[data-bay=S1] a");
        await SeeCellsAsync(".now");
        await dashboard.SeeAsync(".now .lowest .volts", "3.770");
        await dashboard.SeeAsync(".now dd", "24.0\u00a0°C, 27.0\u00a0°C");
        Assert.Empty(dashboard.Errors);

        async Task SeeCellsAsync(string place)
        {
            await dashboard.SeeAsync($"{place} .legend", "50\u00a0mV apart");
            await dashboard.SeeAsync($"{place} .reason", "Up to 0.75\u00a0A");
            await dashboard.SeeAsync($"{place} .cells li:nth-child(4)", "▼");
            await dashboard.SeeAsync($"{place} .cells li:nth-child(32)", "▲");
            var bars = await page.EvaluateFunctionAsync<double[][]>(
                "place => [...document.querySelectorAll(place + ' .cells i')].map(bar => bar.getBoundingClientRect()).map(box => [box.height, box.width, box.right])", place);
            Assert.Equal(32, bars.Length);
            Assert.InRange(bars[31][0] - bars[3][0], 15, 100);
            Assert.All(bars, bar => Assert.True(bar[1] >= 4 && bar[2] <= 360));
            Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 1, 360);
        }
    }

    [SkippableFact]
    public async Task An_operator_reads_why_a_pack_is_not_charged_and_releases_it_once_the_alarm_has_passed()
    {
        var pack = new ScriptedPack("S1", cells: 13);
        await using var host = await HostedStation.StartAsync("", pack);
        await using var dashboard = await DashboardPage.OpenAsync(host.Http.BaseAddress!);
        await dashboard.VisitAsync();
        await dashboard.SeeAsync("[data-bay=S1] .charger", "Charger enabled");

        pack.WithCell(7, 4.45).Raise(Alarm.ShortCircuit);
        await dashboard.SeeAsync("[data-bay=S1] .alarm", "over-voltage");
        await dashboard.SeeAsync("[data-bay=S1] .alarm", "Pull it: lasting alarm");
        await dashboard.SeeAsync("[data-bay=S1] .reason", "4.45");
        await dashboard.SeeAsync("[data-bay=S1] .charger", "Charger off");

        pack.WithCell(7, ScriptedPack.CellV).Raise();
        await dashboard.Page.ClickAsync("[data-bay=S1] a");
        await dashboard.UntilAsync("() => document.querySelector('.now .alarm')?.textContent.startsWith('Pull it')");
        await dashboard.SeeAsync(".buttons button", "Release");
        await dashboard.Page.ClickAsync(".buttons button");
        await dashboard.SeeAsync(".now .charger", "Charger enabled");
        Assert.Empty(dashboard.Errors);
    }

    [SkippableFact]
    public async Task An_operator_sets_the_power_budget_and_lifts_it()
    {
        await using var host = await HostedStation.StartAsync("", new ScriptedPack("S1", cells: 4));
        await using var dashboard = await DashboardPage.OpenAsync(host.Http.BaseAddress!);
        await dashboard.VisitAsync();
        await dashboard.SeeAsync(".budget summary", "no limit");

        await dashboard.Page.ClickAsync(".budget summary");
        await dashboard.EnterAsync("[name=budget]", "150");
        await dashboard.SeeAsync(".budget summary", "100\u00a0W of 150\u00a0W in use");
        await dashboard.EnterAsync("[name=budget]", "0");
        await dashboard.SeeAsync("[data-bay=S1] .charger", "waiting for power");
        await dashboard.Page.ClickAsync(".budget [type=button]");
        await dashboard.SeeAsync("[data-bay=S1] .charger", "Charger enabled");
        Assert.Empty(dashboard.Errors);
    }

    [SkippableFact]
    public async Task A_card_names_the_weak_cell_keeps_a_reason_as_text_and_never_shows_heat_beside_an_enabled_charger()
    {
        await using var host = await HostedStation.StartAsync("", new ScriptedPack("S1", cells: 13));
        await using var dashboard = await DashboardPage.OpenAsync(host.Http.BaseAddress!);
        await dashboard.VisitAsync();
        await dashboard.SeeAsync("[data-bay=S1] .charger", "Charger enabled");

        // The pack's event has come, and the bay's has not.
        await dashboard.Page.EvaluateFunctionAsync("""
            async () => {
              const [{ live }, { bayCard }] = await Promise.all(['live', 'bay-card'].map(name => import(new URL(`dashboard/${name}.js`, location))));
              const [card, pack] = [bayCard('made-up'), live.packsByBay.get('S1')];
              const weakCell = { number: 5, cause: 'imbalance', lossPercent: 9 };
              card.show(live.bays.get('S1'), { ...pack, flags: ['heat'], weakCell, charging: { ...pack.charging, reason: '<b>hot</b>' } });
              document.querySelector('main').prepend(card.element);
            }
            """);
        await dashboard.SeeAsync("[data-bay=made-up] .alarm", "Pull it: overheated");
        await dashboard.SeeAsync("[data-bay=made-up] .reason", "<b>hot</b>");
        Assert.DoesNotContain("enabled", await dashboard.TextAsync("[data-bay=made-up]"));
        await dashboard.SeeAsync("[data-bay=made-up] .cells .weak", "5");
        Assert.Matches("^Cell 5 is weak.* 9\u00a0%.* balancing would help", await dashboard.TextAsync("[data-bay=made-up] .weak-cell"));
    }
}
