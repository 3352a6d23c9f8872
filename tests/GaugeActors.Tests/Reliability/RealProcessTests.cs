using System.Globalization;
using System.Net.Http.Json;
using System.Net.ServerSentEvents;
using System.Text.Json;
using System.Text.RegularExpressions;
using GaugeActors.Simulation;
using GaugeActors.Tests.Mqtt;
using Xunit.Abstractions;

namespace GaugeActors.Tests.Reliability;

/// <summary>The shipped command, in real time, on a serial port that has a simulated bq26220 behind it.</summary>
public sealed class RealProcessTests : IDisposable
{
    private readonly ITestOutputHelper _output;
    private readonly TempFolder _folder = new();
    private readonly SimulatedHdqLine _line;
    private readonly SimulatedBay _bay;

    public RealProcessTests(ITestOutputHelper output)
    {
        var rig = new SimulatedRig(TimeProvider.System);
        (_output, _line) = (output, rig.AddHdqLine("line"));
        _bay = rig.AddBay("A1", _line, "bq26220");
    }

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task Killed_again_and_again_on_a_noisy_line_it_loses_no_count_and_makes_up_none()
    {
        var kills = int.TryParse(Environment.GetEnvironmentVariable("GAUGEACTORS_KILLS"), out var asked) ? asked : 15;

        // Finding the pack and setting it up takes about 450 commands, and a poll about 30.
        const int MostCommands = 900;
        var (cell, chip) = Insert(TimeProvider.System);
        using var terminal = new HdqTerminal(_line, seed: 1) { CorruptShare = 0.005, LostShare = 0.005 };
        var args = Arguments(terminal, "capacity-ah = 4, taper-current-a = 0.1", "timers { maintenance = 500ms }, journal.snapshot-every = 10");
        var (random, shown) = (new Random(1), (Charged: 0.0, Discharged: 0.0));

        // The discharge counter wraps on the way.
        chip.Counts = (0, 0xFF80);
        using (var first = await RunningStation.StartAsync(args))
            await first.PacksAsync(IsFresh);
        cell.Draw(4);
        for (var kill = 1; kill < kills; kill++)
        {
            if (kill == kills * 4 / 5)
                cell.StartCharge(2);
            if (random.Next(5) == 0)
            {
                using var starting = RunningStation.Launch(args);
                await Task.Delay(random.Next(1500));
                continue;
            }

            // Counted in commands on the wire, so that a busy machine does not move every kill into the start.
            var killAt = terminal.Commands + random.Next(MostCommands);
            using var station = await RunningStation.StartAsync(args);
            await Wait.UntilAsync(async () =>
            {
                Check(await station.PacksAsync(_ => true));
                return terminal.Commands >= killAt;
            });
        }

        cell.Rest();
        using var last = await RunningStation.StartAsync(args);
        Check(await last.PacksAsync(IsFresh));
        Assert.Equal(0, await last.StopAsync());
        _output.WriteLine($"Shown {shown}, counted {(chip.CountedChargeAh, chip.CountedDischargeAh)}; of {terminal.Commands} commands, {terminal.Corrupted} corrupted and {terminal.Lost} lost; {terminal.Unjudged} pulses unjudged.");

        Assert.Equal(chip.CountedChargeAh, shown.Charged, 2 * Bench.CountAh);
        Assert.Equal(chip.CountedDischargeAh, shown.Discharged, 2 * Bench.CountAh);
        Assert.True(shown.Charged > 0 && chip.Counts.Discharge < 0xFF80 && terminal is { Corrupted: > 5, Lost: > 5 });
        Assert.Equal($"pack-{chip.Id}", Sql.Run(_folder["data/journal.db"], "SELECT group_concat(DISTINCT persistence_id) FROM journal WHERE persistence_id LIKE 'pack-%'"));
        Assert.Equal("ok", Sql.Run(_folder["data/journal.db"], "PRAGMA integrity_check"));
        Assert.Empty(terminal.Violations);

        void Check(JsonElement[] packs)
        {
            foreach (var pack in packs)
            {
                Assert.Equal(chip.Id, pack.GetProperty("id").GetString());
                var now = (Number(pack, "chargedAh"), Number(pack, "dischargedAh"));
                Assert.InRange(now.Item1, shown.Charged, chip.CountedChargeAh + 1e-9);
                Assert.InRange(now.Item2, shown.Discharged, chip.CountedDischargeAh + 1e-9);
                shown = now;
            }
        }
    }

    [SkippableFact]
    public async Task Full_then_restarted_then_a_fifth_drawn_shows_as_80_percent_in_every_output()
    {
        // The station is told of so small a cell that a fifth of it goes in seconds.
        const double FifthAh = 0.004, Within = 1;
        using var broker = new Mosquitto();
        await broker.StartAsync();

        // The cell's time moves only when told, so that a busy machine can't draw too much.
        var clock = new VirtualClock();
        var (cell, chip) = Insert(clock);
        using var terminal = new HdqTerminal(_line);
        var args = Arguments(
            terminal,
            "capacity-ah = 0.02, taper-current-a = 0.001, load-loss-percent = 0",
            string.Create(CultureInfo.InvariantCulture, $"mqtt {{ host = \"127.0.0.1\", port = {broker.Port} }}"));
        using (var charging = await RunningStation.StartAsync(args))
        {
            await charging.PacksAsync(IsFresh);
            cell.StartCharge(2);
            await FlowUntilAsync(() => chip.CountedChargeAh > 0);
            await charging.PacksAsync(packs => Number(packs[0], "chargedAh") > 0);
            (await charging.Http.PostAsJsonAsync($"/api/packs/{chip.Id}/full", new { })).EnsureSuccessStatusCode();
            await charging.PacksAsync(packs => Number(packs[0], "socPercent") > 99.9);
            Assert.Equal(0, await charging.StopAsync());
        }

        using var station = await RunningStation.StartAsync(args);
        Assert.Equal(100, Number((await station.PacksAsync(IsFresh))[0], "socPercent"), 0.1);
        cell.Draw(3);
        await FlowUntilAsync(() => chip.CountedDischargeAh >= FifthAh - Bench.CountAh / 2);

        var listed = (await station.PacksAsync(packs => Number(packs[0], "dischargedAh") >= chip.CountedDischargeAh - 1e-9))[0];
        var history = await station.Http.GetFromJsonAsync<JsonElement>($"/api/packs/{chip.Id}/history");
        var metric = Regex.Match(await station.Http.GetStringAsync("/metrics"), "\ngaugeactors_pack_state_of_charge_ratio{bay=\"A1\"} (\\S+)");
        var streamed = await SseParser.Create(await station.Http.GetStreamAsync("/api/events")).EnumerateAsync().FirstAsync(item => item.EventType == "pack");
        double[] outputs =
        [
            Number(listed, "socPercent"),
            Number(await station.Http.GetFromJsonAsync<JsonElement>($"/api/packs/{chip.Id}"), "socPercent"),
            Number(history.GetProperty("entries").EnumerateArray().First(entry => entry.GetProperty("socPercent").ValueKind == JsonValueKind.Number), "socPercent"),
            100 * double.Parse(metric.Groups[1].Value, CultureInfo.InvariantCulture),
            Number(JsonElement.Parse(streamed.Data), "socPercent"),
        ];
        Assert.All(outputs, percent => Assert.Equal(80, percent, Within));

        using var home = await Subscriber.ConnectAsync(broker);
        foreach (var topic in (string[])[$"gaugeactors/pack/{chip.Id}/state", "gaugeactors/bay/A1/state"])
            await home.HearJsonAsync(topic, state => (double?)state["socPercent"] is > 80 - Within and < 80 + Within);

        async Task FlowUntilAsync(Func<bool> isEnough)
        {
            await Wait.UntilAsync(() =>
            {
                clock.Advance(Seconds(0.01));
                cell.CatchUp();
                return isEnough();
            });
            cell.Rest();
        }
    }

    private static bool IsFresh(JsonElement[] packs) => packs.Length > 0 && !packs[0].GetProperty("stale").GetBoolean();

    private static double Number(JsonElement pack, string name) => pack.GetProperty(name).GetDouble();

    private (ModelCell Cell, SimulatedMonitor Chip) Insert(TimeProvider clock)
    {
        var cell = new ModelCell(clock, capacityAh: 4, charge: 0.8);
        return (cell, (SimulatedMonitor)_bay.Insert(cell));
    }

    private string[] Arguments(HdqTerminal terminal, string cell, string more) =>
    [
        "--data", _folder["data"], "--config", _folder.Write("station.conf", $$"""
            gauge-actors {
              timers { update = 100ms, voltage-check = 100ms, presence = 100ms }
              cells.mine { empty-voltage = 3.0, full-voltage = 4.2, {{cell}} }
              buses.line { kind = hdq-uart, port = "{{terminal.Path}}" }
              bays.A1 { bus = line, chip = bq26220, sense-milliohms = 20, cell = mine }
              {{more}}
            }
            """),
    ];
}
