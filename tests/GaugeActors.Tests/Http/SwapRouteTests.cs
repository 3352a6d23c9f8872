using System.Net.ServerSentEvents;
using System.Text;
using GaugeActors.Swaps;
using GaugeActors.Web.Api;
using GaugeActors.Web.Monitoring;
using Microsoft.AspNetCore.Http;
using static GaugeActors.Tests.Http.HostedStation;

namespace GaugeActors.Tests.Http;

public sealed class SwapRouteTests
{
    private const string Token = "true04A1B2C3";

    [Fact]
    public async Task A_swap_is_started_once_followed_cancelled_and_counted_and_its_token_is_in_no_log_metric_or_error()
    {
        await using var host = await StartAsync("swaps.out-timeout = 1d");
        await host.UntilAsync(async () => (await host.GetAsync("api/ready")).GetProperty("ready").GetInt32() == 1);
        var metrics = await host.Http.GetStringAsync("metrics");
        Assert.Contains("\ngaugeactors_ready_packs 1\n", metrics);
        Assert.Contains("\ngaugeactors_pack_time_to_ready_seconds{bay=\"A1\"} 0\n", metrics);
        Assert.Matches("\ngaugeactors_pack_full_margin_coulombs{bay=\"A1\"} [1-9]", metrics);

        await RefusedAsync(409, "No bay is empty", $$"""{"id": "a", "customer": "{{Token}}"}""");
        await RefusedAsync(400, "Idempotency-Key", $$"""{"customer": "{{Token}}"}""");
        await RefusedAsync(400, "$.customer", $$"""{"id": "a", "customer": t{{Token}}}""");
        await RefusedAsync(400, "on one line", $$"""{"id": "a", "customer": "{{Token}}\n"}""");
        await RefusedAsync(400, "$.order", $$"""{"id": "a", "customer": "{{Token}}", "order": "sideways"}""");

        await using var events = SseParser.Create(await host.Http.GetStreamAsync("api/events")).EnumerateAsync(host.Timeout).GetAsyncEnumerator();
        await host.ActAsync("api/swaps", new { id = "a/1", customer = Token, order = "outThenIn" });
        host.Http.DefaultRequestHeaders.Add("Idempotency-Key", "\"a/1\"");
        Assert.Equal(1, (await host.ActAsync("api/swaps", new { customer = Token })).GetProperty("number").GetInt32());
        await RefusedAsync(400, "differ", """{"id": "b"}""");
        await RefusedAsync(409, "another customer's", """{"customer": "other"}""");
        await NextAsync("\"openBays\":[\"A1\"]");
        Assert.Contains("\ngaugeactors_swap_running 1\n", await host.Http.GetStringAsync("metrics"));

        (await host.Http.DeleteAsync("api/swaps/a%2F1")).EnsureSuccessStatusCode();
        await NextAsync("\"state\":\"cancelled\"");
        await AssertProblemAsync(404, "\"b\"", await host.Http.DeleteAsync("api/swaps/b"));
        await AssertProblemAsync(400, "limit", await host.Http.GetAsync("api/swaps?limit=0"));
        Assert.Equal(Token, (await host.GetAsync("api/swaps/a%2F1")).GetProperty("customer").GetString());
        Assert.Equal(1, (await host.GetAsync("api/swaps")).GetProperty("swaps").GetArrayLength());
        Assert.Contains("\r\n1,\"a/1\",\"cancelled\",", await host.Http.GetStringAsync("api/swaps.csv"));

        metrics = await host.Http.GetStringAsync("metrics");
        Assert.Contains("\ngaugeactors_swaps_total{outcome=\"cancelled\"} 1\n", metrics);
        Assert.Contains("\ngaugeactors_swap_running 0\n", metrics);
        await host.LoggedAsync("Swap 1 is Cancelled");
        await host.LoggedAsync("Request finished HTTP/1.1 POST");
        Assert.DoesNotContain(Token, metrics + string.Concat(host.Lines));

        async Task RefusedAsync(int status, string detail, string json)
        {
            var response = await host.PostAsync("api/swaps", json);
            Assert.DoesNotContain(Token, await response.Content.ReadAsStringAsync());
            await AssertProblemAsync(status, detail, response);
        }

        async Task NextAsync(string text)
        {
            do
            {
                Assert.True(await events.MoveNextAsync());
                Assert.False(events.Current.Data.Contains("\"state\":\"refused\"", StringComparison.Ordinal), events.Current.Data);
            }
            while (events.Current.EventType != "swap" || !events.Current.Data.Contains(text, StringComparison.Ordinal));
        }
    }

    [Fact]
    public async Task The_CSV_has_a_row_for_each_pack_on_every_page_and_keeps_text_as_text()
    {
        var pack = new SwappedPack { PackId = "@p", Bay = "A1", SocPercent = 20.5, MarginPercent = 3, RemainingAh = 0.4, MarginAh = 0.06, RemainingWh = 1.5, MarginWh = 0.25, HealthPercent = 90 };
        var swap = new SwapStatus { Id = "=1+1", Number = 2, State = SwapState.Completed, Customer = "+a,\"b\"", Packs = 1, StartedAt = DateTimeOffset.UnixEpoch };
        var first = new SwapPage([swap with { PacksIn = [pack], PacksOut = [new() { PackId = "q", Bay = "A2" }] }], next: 2);
        using var file = new MemoryStream();
        await SwapCsv.Of(first, before => Task.FromResult(new SwapPage([swap with { Id = "x", Number = before - 1, State = SwapState.TimedOut, Customer = null, Owed = -1 }], null)))
            .ExecuteAsync(new DefaultHttpContext { Response = { Body = file } });

        Assert.Equal(""""
            number,id,state,started_at,ended_at,customer,customer_type,order,packs,owed,settles,notes,movement,pack_id,bay,soc_percent,margin_percent,remaining_ah,margin_ah,remaining_wh,margin_wh,health_percent,health_margin_percent
            2,"'=1+1","completed",1970-01-01T00:00:00Z,,"'+a,""b""",,"inThenOut",1,0,,"","in","'@p","A1",20.5,3,0.4,0.06,1.5,0.25,90,
            2,"'=1+1","completed",1970-01-01T00:00:00Z,,"'+a,""b""",,"inThenOut",1,0,,"","out","q","A2",,,,,,,,
            1,"x","timedOut",1970-01-01T00:00:00Z,,,,"inThenOut",1,-1,,"",,,,,,,,,,,

            """".ReplaceLineEndings("\r\n"), Encoding.UTF8.GetString(file.ToArray()));
    }

    [Fact]
    public void The_next_ready_pack_is_the_soonest_of_those_that_lack_only_charge()
    {
        static PackStatus In(string bay, double? seconds) => new() { Id = bay, Bay = bay, SecondsToReady = seconds, IsCharged = seconds == 0 };
        PackStatus[] packs = [In("A", 0), In("B", 900), In("C", 300), In("D", 600), In("E", null), In("F", 60) with { Quarantine = "dropped" }, In("G", 60) with { Stale = true }];

        Assert.Equal(new ReadyPacks(1, 300, "C"), ReadyPacks.Of(packs));
        Assert.Equal(new ReadyPacks(0, null, null), ReadyPacks.Of(packs[4..]));
    }

    [Fact]
    public void A_swap_that_is_announced_again_or_ended_in_an_earlier_run_is_not_counted_again()
    {
        var start = DateTimeOffset.UnixEpoch.AddDays(1);
        var (counts, swap) = (new SwapCounts(start), new SwapStatus { Id = "a", Number = 2, Packs = 1, State = SwapState.Completed, EndedAt = start.AddMinutes(1) });
        foreach (var each in new[] { swap with { Number = 1, EndedAt = start.AddMinutes(-1) }, swap, swap })
            counts.Post(each);

        Assert.Equal(1, counts.Of(SwapState.Completed));
    }
}
