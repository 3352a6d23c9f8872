using System.Net;
using System.Net.Http.Json;
using System.Net.ServerSentEvents;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using GaugeActors.Simulation;
using GaugeActors.Tests.Mqtt;

namespace GaugeActors.Tests.Reliability;

/// <summary>Field faults that take real threads and sockets.</summary>
public sealed class LiveFaultTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_transfer_that_blocks_for_minutes_holds_up_no_other_bus_and_its_late_reply_counts_once()
    {
        var rig = new SimulatedRig(new FastClock(100));
        var (stuck, cell) = (rig.AddHdqLine("stuck"), new ModelCell(rig.Clock, charge: 0.9));
        var chip = rig.AddBay("A1", stuck, "bq26220").Insert(cell);
        rig.AddBay("B1", rig.AddHdqLine("free"), "bq26220").Insert(new ModelCell(rig.Clock));
        using ManualResetEventSlim blocked = new(), released = new();
        await using var live = await LiveStation.StartAsync(rig, _folder.Path, "timers.update = 5s");
        await live.PackAsync("A1", pack => !pack.Stale);
        cell.Draw(0.2);

        // By the self-discharge counter the others have been read, so the reply will be old when it comes.
        stuck.BeforeTransfer = register =>
        {
            if (register != 0x69)
                return;
            blocked.Set();
            released.Wait(Minutes(2));
        };
        try
        {
            await Wait.UntilAsync(() => blocked.IsSet);

            // Five minutes of polls: past the time after which a pack gives up on a request and makes another.
            live.Updates.Clear();
            await Wait.UntilAsync(() => live.Updates.Count(pack => pack is { Bay: "B1", Stale: false }) >= 60);
            await live.PackAsync("A1", pack => pack.Stale);
            await live.HealthAsync(HttpStatusCode.ServiceUnavailable, "stuck");
            Assert.InRange(live.Queued("bus-stuck") + live.Queued("bus-stuck/bay-A1"), 0, 5);
        }
        finally
        {
            released.Set();
        }

        cell.Rest();
        await live.PackAsync("A1", pack => !pack.Stale && Math.Abs(pack.DischargedAh - chip.CountedDischargeAh) < 1e-9 && pack.ChargedAh == 0);
        await live.HealthAsync(HttpStatusCode.OK);
    }

    [Fact]
    public async Task A_host_stops_with_its_chargers_off_and_its_locks_shut_though_a_transfer_never_returns()
    {
        var rig = new SimulatedRig(TimeProvider.System);
        var (stuck, isCharging, isLocked) = (rig.AddHdqLine("stuck"), false, false);
        var bay = rig.AddBay("A1", stuck, "bq26220");
        bay.Insert(new ModelCell(rig.Clock));
        (bay.Options.Pins.ChargerEnable, bay.Options.Pins.Lock) = (new() { Write = on => Volatile.Write(ref isCharging, on) }, new() { Write = on => Volatile.Write(ref isLocked, on) });
        var (blocked, released) = (new TaskCompletionSource(), new TaskCompletionSource());
        var live = await LiveStation.StartAsync(
            rig, _folder.Path, "timers.presence = 100ms", "akka.coordinated-shutdown.phases { gauge-actors-power-down.timeout = 2s, actor-system-terminate.timeout = 1s }");
        try
        {
            await Wait.UntilAsync(() => Volatile.Read(ref isCharging));
            stuck.BeforeTransfer = _ =>
            {
                blocked.TrySetResult();
                released.Task.Wait();
            };
            await Wait.UntilAsync(() => blocked.Task.IsCompleted);

            await live.DisposeAsync().AsTask().WaitAsync(Minutes(1));

            Assert.Equal((false, true), (Volatile.Read(ref isCharging), Volatile.Read(ref isLocked)));
        }
        finally
        {
            released.SetResult();
        }
    }

    [SkippableTheory]
    [InlineData("adapter")]
    [InlineData("pack")]
    public async Task Within_three_polls_of_unplugging_the_API_metrics_and_MQTT_say_so_and_plugging_in_recovers(string unplugged)
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var home = await Subscriber.ConnectAsync(broker);
        var clock = new VirtualClock();
        var rig = new SimulatedRig(clock);
        var bay = rig.AddBay("A1", rig.AddHdqLine("line"), "bq26220");
        var chip = (SimulatedMonitor)bay.Insert(new ModelCell(clock));
        await using var live = await LiveStation.StartAsync(rig, _folder.Path, $"timers.update = 10s\n mqtt {{ host = \"127.0.0.1\", port = {broker.Port} }}");
        await AllSayAsync(stale: false, seconds: 30);

        if (unplugged == "pack")
            bay.Pull();
        else
            rig.Buses[0].IsBroken = true;
        await AllSayAsync(stale: true, seconds: 30);

        bay.Insert(chip);
        rig.Buses[0].IsBroken = false;
        await AllSayAsync(stale: false, seconds: 600);

        // The station's clock stops after the time allowed, however long the outputs then take.
        Task AllSayAsync(bool stale, int seconds) => Wait.UntilAsync(async () =>
        {
            clock.Advance(Seconds(seconds-- > 0 ? 1 : 0));
            using var answer = await live.Http.GetAsync($"api/packs/{chip.Id}");
            var metrics = await live.Http.GetStringAsync("metrics");
            var published = home.Heard.All.LastOrDefault(message => message.Topic == $"gaugeactors/pack/{chip.Id}/availability").Payload;
            return answer.IsSuccessStatusCode && (await answer.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("stale").GetBoolean() == stale
                && published == (stale ? "offline" : "online")
                && (bay.Chip is null
                    ? !metrics.Contains("gaugeactors_pack_state_of_charge_ratio{", StringComparison.Ordinal)
                    : metrics.Contains($"gaugeactors_pack_stale{{bay=\"A1\"}} {(stale ? 1 : 0)}", StringComparison.Ordinal));
        });
    }

    [Theory]
    [InlineData("api/packs", HttpStatusCode.OK, "[]")]
    [InlineData("api/packs/nobody", HttpStatusCode.NotFound, "nobody")]
    [InlineData("api/packs/nobody/history", HttpStatusCode.NotFound, "nobody")]
    public async Task The_first_query_on_an_empty_database_finds_nothing_and_is_no_failure(string path, HttpStatusCode status, string text)
    {
        var rig = new SimulatedRig(TimeProvider.System);
        rig.AddBay("A1", rig.AddHdqLine("line"), "bq26220");
        await using var live = await LiveStation.StartAsync(rig, _folder.Path);
        using var answer = await live.Http.GetAsync(path);
        Assert.Contains(text, await answer.Content.ReadAsStringAsync());
        Assert.Equal(status, answer.StatusCode);
        await live.HealthAsync(HttpStatusCode.OK);
    }

    [Fact]
    public async Task A_subscriber_that_stalls_on_its_socket_slows_no_one()
    {
        const int Heard = 600;
        var rig = new SimulatedRig(new FastClock(100));
        var line = rig.AddHdqLine("line");
        for (var bay = 0; bay < 30; bay++)
            rig.AddBay($"A{bay}", line, "bq26220").Insert(new ModelCell(rig.Clock));
        await using var live = await LiveStation.StartAsync(rig, _folder.Path, "timers { update = 10s, presence = 1m }");
        using var patience = new CancellationTokenSource(Minutes(1));
        using var stalled = new TcpClient(AddressFamily.InterNetwork) { ReceiveBufferSize = 4096 };
        await stalled.ConnectAsync(IPAddress.Loopback, live.Http.BaseAddress!.Port);
        await stalled.GetStream().WriteAsync(Encoding.ASCII.GetBytes("GET /api/events HTTP/1.0\r\nHost: 127.0.0.1\r\n\r\n"));
        await Wait.UntilAsync(() => stalled.Available > 0);

        Assert.Equal(Heard, await Packs(await live.Http.GetStreamAsync("api/events")).Take(Heard).CountAsync(patience.Token));
        await live.Station.QuarantineAsync((await live.Station.GetPacksAsync())[0].Id, "the end");

        // It did stall, since it missed most of them; and on reading again it is given the latest.
        var read = await Packs(stalled.GetStream()).TakeWhile(item => !item.Data.Contains("the end", StringComparison.Ordinal)).CountAsync(patience.Token);
        Assert.InRange(read, 1, Heard / 2);

        static IAsyncEnumerable<SseItem<string>> Packs(Stream stream) => SseParser.Create(stream).EnumerateAsync().Where(item => item.EventType == "pack");
    }
}
