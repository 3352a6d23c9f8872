using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using GaugeActors.Benchmarks;
using GaugeActors.Simulation;
using GaugeActors.Tests.Fleet;
using Xunit.Abstractions;

namespace GaugeActors.Tests.Hub;

/// <summary>A hub and two stations as real processes, with simulated chips that count all the while, and a proxy between them.</summary>
[Collection(nameof(RunAlone))]
public sealed class HubOutageTests(ITestOutputHelper output)
{
    [Fact]
    public async Task Two_stations_work_through_an_outage_and_afterwards_the_hub_has_each_count_once()
    {
        using var folder = new TempFolder();
        using var hub = await RunningStation.StartHubAsync("--data", folder["hub"]);
        using var proxy = new TcpProxy(hub.Http.BaseAddress!.Port);
        var rig = new SimulatedRig(TimeProvider.System);
        using ProcessStation north = Station("north"), south = Station("south");
        SimulatedMonitor Pack(SimulatedBay bay, double charge) => (SimulatedMonitor)bay.Insert(new ModelCell(rig.Clock, capacityAh: 4, charge));
        var (traveller, local) = (Pack(north.Bays[0], 0.9), Pack(south.Bays[0], 0.9));
        var spare = Pack(north.Bays[1], 0.3);
        SimulatedMonitor[] chips = [traveller, local, spare];
        await Task.WhenAll(north.StartAsync(), south.StartAsync());
        await HubHasAsync(hub, chips);

        // The traveller is handed out at north, taken in and handed out again at south, and put back at north.
        proxy.Cut();
        north.Bays[1].Pull();
        await FreshAsync(north);
        await SwapAsync(north, "1", brought: spare, taken: traveller);
        await SwapAsync(south, "2", brought: traveller, taken: local);
        await SwapAsync(south, "3", brought: local, taken: traveller);
        await RideAsync(traveller);
        north.Bays.First(bay => bay.Chip is null).Insert(traveller);
        await ChargeAsync(north, traveller);
        await Task.WhenAll(FreshAsync(north), FreshAsync(south));
        foreach (var chip in chips)
            Assert.Equal(0, (await hub.Http.GetFromJsonAsync<JsonElement>($"/api/packs/{chip.Id}")).GetProperty("chargedAh").GetDouble());

        proxy.Mend();
        await HubHasAsync(hub, chips);
        Assert.All(chips, chip => Assert.True(chip.CountedChargeAh > 0 && chip.CountedDischargeAh > 0));
        var life = (await hub.Http.GetFromJsonAsync<JsonElement>($"/api/packs/{traveller.Id}/history")).GetProperty("entries").EnumerateArray();
        Assert.Equal(["north", "south", "north"], life.Where(entry => Text(entry, "kind") == "stay").Select(entry => Text(entry, "station")));

        var watch = Stopwatch.StartNew();
        (await hub.Http.PostAsJsonAsync($"/api/packs/{traveller.Id}/quarantine", new { reason = "Recalled" })).EnsureSuccessStatusCode();
        foreach (var station in new[] { north, south })
            await Wait.UntilAsync(async () => Text(await PackAsync(station, traveller), "quarantine") == "Recalled");
        output.WriteLine($"Both stations had the quarantine after {watch.Elapsed.TotalSeconds:F1} s.");
        Assert.InRange(watch.Elapsed.TotalSeconds, 0, 10);

        proxy.Cut();
        south.Kill();
        south.Bays.First(bay => bay.Chip is null).Insert(north.Bays.Single(bay => bay.Chip == traveller).Pull()!);
        await south.StartAsync();
        await FreshAsync(south);
        var held = await PackAsync(south, traveller);
        Assert.Equal(("Recalled", false, false), (Text(held, "quarantine"), held.GetProperty("isReady").GetBoolean(), MayCharge(held)));

        ProcessStation Station(string name) => new(rig, name, bays: 2, _ => $$"""
            uplink { url = "{{proxy.Url}}", station = {{name}}, max-backoff = 1s }
            journal.folder = "{{folder[name]}}"
            hand-out { ready-percent = 60, margin-percent = 50 }
            """);
    }

    private static string? Text(JsonElement item, string name) => item.GetProperty(name).GetString();

    private static bool MayCharge(JsonElement pack) => pack.GetProperty("charging").GetProperty("allowed").GetBoolean();

    private static Task<JsonElement> PackAsync(ProcessStation station, SimulatedMonitor chip) => station.Process.Http.GetFromJsonAsync<JsonElement>($"/api/packs/{chip.Id}");

    /// <summary>Waits until the station shows just the packs that it holds, each with a reading taken from now on.</summary>
    private static async Task FreshAsync(ProcessStation station)
    {
        var (since, ids) = (DateTimeOffset.UtcNow, station.Bays.Select(bay => (bay.Chip as SimulatedMonitor)?.Id).OfType<string>().Order().ToList());
        await station.Process.PacksAsync(packs => packs.Select(pack => Text(pack, "id")).Order().SequenceEqual(ids)
            && packs.All(pack => !pack.GetProperty("stale").GetBoolean() && pack.GetProperty("measuredAt").GetDateTimeOffset() > since));
    }

    private static async Task RideAsync(SimulatedMonitor chip)
    {
        var (cell, before) = ((ModelCell)chip.Cell, chip.CountedDischargeAh);
        cell.Draw(3);
        await Wait.UntilAsync(() =>
        {
            cell.CatchUp();
            return chip.CountedDischargeAh > before + 3 * Bench.CountAh;
        });
        cell.Rest();
    }

    // The test is the charger: it runs once the station allows it, and until the station shows the charge.
    private static async Task ChargeAsync(ProcessStation station, SimulatedMonitor chip)
    {
        await FreshAsync(station);
        await Wait.UntilAsync(async () => MayCharge(await PackAsync(station, chip)));
        var before = (await PackAsync(station, chip)).GetProperty("chargedAh").GetDouble();
        ((ModelCell)chip.Cell).StartCharge(2);
        await Wait.UntilAsync(async () => (await PackAsync(station, chip)).GetProperty("chargedAh").GetDouble() > before);
        ((ModelCell)chip.Cell).Rest();
    }

    private static async Task SwapAsync(ProcessStation station, string id, SimulatedMonitor brought, SimulatedMonitor taken)
    {
        Task StateAsync(string state) => Wait.UntilAsync(
            async () => state.Equals(Text((await station.GetAsync($"/api/swaps/{id}"))!.Value, "state"), StringComparison.OrdinalIgnoreCase), $"swap {id} is {state}");

        await RideAsync(brought);
        using var answer = await station.Process.Http.PostAsJsonAsync("/api/swaps", new { id });
        Assert.True(answer.IsSuccessStatusCode, await answer.Content.ReadAsStringAsync());
        await StateAsync(nameof(SwapState.AwaitingPackIn));
        station.Bays.Single(bay => bay.Chip is null).Insert(brought);
        await StateAsync(nameof(SwapState.AwaitingPackOut));
        station.Bays.Single(bay => bay.Chip == taken).Pull();
        await Task.WhenAll(StateAsync(nameof(SwapState.Completed)), ChargeAsync(station, brought));
    }

    private static async Task HubHasAsync(RunningStation hub, SimulatedMonitor[] chips)
    {
        foreach (var chip in chips)
        {
            await Wait.UntilAsync(async () =>
            {
                using var answer = await hub.Http.GetAsync($"/api/packs/{chip.Id}");
                return answer.IsSuccessStatusCode && await answer.Content.ReadFromJsonAsync<JsonElement>() is var pack
                    && Math.Abs(pack.GetProperty("chargedAh").GetDouble() - chip.CountedChargeAh) < Bench.CountAh / 2
                    && Math.Abs(pack.GetProperty("dischargedAh").GetDouble() - chip.CountedDischargeAh) < Bench.CountAh / 2;
            }, $"the hub has the totals of {chip.Id}");
        }
    }
}
