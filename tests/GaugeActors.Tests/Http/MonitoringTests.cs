using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Net;
using System.Net.ServerSentEvents;
using System.Text;
using GaugeActors.Web.Api;
using GaugeActors.Web.Monitoring;
using Microsoft.AspNetCore.Http;
using static GaugeActors.Tests.Http.HostedStation;

namespace GaugeActors.Tests.Http;

public sealed class MonitoringTests
{
    [Fact]
    public async Task A_pulled_pack_shows_in_the_events_and_the_log_and_leaves_the_metrics()
    {
        await using var host = await StartAsync();
        var metrics = await host.Http.GetStringAsync("metrics");
        Assert.Matches("\ngaugeactors_pack_state_of_charge_ratio{bay=\"A1\"} 0\\.9", metrics);
        Assert.DoesNotContain("time_to_empty", metrics);

        await using var events = SseParser.Create(await host.Http.GetStreamAsync("api/events")).EnumerateAsync(host.Timeout).GetAsyncEnumerator();
        await NextAsync("bay", "\"state\":\"occupied\"");
        await NextAsync("pack", $"\"id\":\"{host.PackId}\",\"bay\":\"A1\"");
        await NextAsync("ping", "\"now\":");
        host.Rig.Bays.First().Pull();
        await NextAsync("pack", $"\"id\":\"{host.PackId}\",\"bay\":null");

        Assert.DoesNotMatch("gaugeactors_pack_\\w+{bay=\"A1\"", await host.Http.GetStringAsync("metrics"));
        foreach (var line in (string[])["is in bay A1", "in bay A1, Estimated", "has left bay A1"])
            await host.LoggedAsync($"Pack {host.PackId} {line}");

        async Task NextAsync(string kind, string text)
        {
            do
                Assert.True(await events.MoveNextAsync());
            while (events.Current.EventType != kind || !events.Current.Data.Contains(text, StringComparison.Ordinal));
        }
    }

    [Fact]
    public async Task Metrics_are_written_in_the_text_format_whatever_their_labels_hold()
    {
        using var meter = new Meter("test");
        meter.CreateObservableGauge("volts", () => new Measurement<double>(3.5, new("bay", "\"ä\\\n"), new("id", null)), description: "A gauge.");
        meter.CreateObservableCounter("all_total", () => double.PositiveInfinity, description: "A counter.");
        using var page = new MemoryStream();
        await new PrometheusPage(meter).ExecuteAsync(new DefaultHttpContext { Response = { Body = page } });

        Assert.Equal("""
            # HELP volts A gauge.
            # TYPE volts gauge
            volts{bay="\"ä\\\n",id=""} 3.5
            # HELP all_total A counter.
            # TYPE all_total counter
            all_total +Inf

            """.ReplaceLineEndings("\n"), Encoding.UTF8.GetString(page.ToArray()));
    }

    [Fact]
    public async Task Subscribers_are_limited_and_do_not_hold_up_a_stop()
    {
        await using var host = await StartAsync("http.max-subscribers = 1");
        using (await SubscribeAsync())
            await AssertProblemAsync(503, "max-subscribers", await SubscribeAsync());

        HttpResponseMessage? open = null;
        await host.UntilAsync(async () => (open = await SubscribeAsync()).IsSuccessStatusCode);
        host.App.Lifetime.StopApplication();
        await Assert.ThrowsAnyAsync<IOException>(async () => await (await open!.Content.ReadAsStreamAsync()).CopyToAsync(Stream.Null, host.Timeout));

        Task<HttpResponseMessage> SubscribeAsync() => host.Http.GetAsync("api/events", HttpCompletionOption.ResponseHeadersRead);
    }

    [Fact]
    public void A_reader_that_falls_behind_gets_the_latest_or_is_dropped()
    {
        var backlog = new Backlog(capacity: 2);
        for (var update = 0; update <= 1000; update++)
            backlog.Post("pack", $"{update % 2}", update);
        Assert.Equal([999, 1000], backlog.Take()!.Select(change => (int)change.Status));

        foreach (var id in (string[])["a", "b", "c"])
            backlog.Post("pack", id, id);
        Assert.Null(backlog.Take());
    }

    [Fact]
    public async Task A_broken_bus_shows_in_health_metrics_and_the_log()
    {
        await using var host = await StartAsync();
        Assert.Equal(HttpStatusCode.OK, (await host.Http.GetAsync("health")).StatusCode);
        host.Rig.Buses[0].IsBroken = true;
        await host.UntilAsync(async () => (await host.Http.GetAsync("health")).StatusCode == HttpStatusCode.ServiceUnavailable);
        await host.UntilAsync(async () => (await host.Http.GetAsync("/own-health")).StatusCode == HttpStatusCode.ServiceUnavailable);
        foreach (var series in (string[])["gaugeactors_bus_up{bus=\"line\"} 0", "gaugeactors_pack_stale{bay=\"A1\"} 1"])
            await host.UntilAsync(async () => (await host.Http.GetStringAsync("metrics")).Contains(series, StringComparison.Ordinal));
        await host.LoggedAsync("Bay A1 has a fault");
        await host.LoggedAsync("The station has a fault: Bus line");
    }

    [SkippableFact]
    public async Task The_metrics_pass_promtool()
    {
        var path = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator).Select(folder => Path.Combine(folder, "promtool")).FirstOrDefault(File.Exists);
        Skip.If(path is null, "promtool is not installed.");
        await using var host = await StartAsync("charging.budget-w = 150", new ScriptedPack("S1", cells: 13).WithCell(7, 4.45));
        await host.UntilAsync(async () => (await host.Http.GetStringAsync("metrics")).Contains("pack_lasting_alarm{", StringComparison.Ordinal));
        var metrics = await host.Http.GetByteArrayAsync("metrics");

        using var promtool = Process.Start(new ProcessStartInfo(path, ["check", "metrics"]) { RedirectStandardInput = true, RedirectStandardError = true })!;
        await promtool.StandardInput.BaseStream.WriteAsync(metrics);
        promtool.StandardInput.Close();
        Assert.Equal("", await promtool.StandardError.ReadToEndAsync(host.Timeout));
        await promtool.WaitForExitAsync(host.Timeout);
        Assert.Equal(0, promtool.ExitCode);
    }
}
