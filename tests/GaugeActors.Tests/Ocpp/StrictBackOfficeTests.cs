using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace GaugeActors.Tests.Ocpp;

/// <summary>The shipped command, against a back office that others wrote and that checks each message against the schemas.</summary>
public sealed class StrictBackOfficeTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly SampleBackOffice _office = new();
    private RunningStation _station = null!;

    private Transcript Received => _office.Received;

    [SkippableFact]
    public async Task A_day_of_swaps_with_an_outage_and_a_kill_has_no_invalid_message()
    {
        await _office.StartAsync();
        await StartStationAsync();
        await Received.WaitAsync("StatusNotification");
        await SetAsync("TargetSoC", "5");
        await PacksAreReadyAsync();

        await RemoteSwapAsync();
        await LocalSwapAsync();
        await RefusalForWantOfPacksAsync();
        await TimeOutAsync();
        await OtherRequestsAsync();
        var log = await OutageAsync();

        // The one invalid message is the test's own, which shows that messages are checked.
        await _office.TypeAsync("RequestBatterySwap {}");
        Assert.Contains("requestId", Assert.Single(Received["Invalid"].Select(invalid => invalid.ToJsonString())));

        log += await _station.Http.GetStringAsync("/metrics");
        Assert.Contains("gaugeactors_ocpp_online 1", log);
        Assert.Equal(0, await _station.StopAsync());
        log += await _station.Output + string.Concat(_station.Errors);
        Assert.Contains("The back office is offline", log);
        Assert.DoesNotContain("RIDER", log);

        // A message whose answer was lost in the outage may come twice, but none is missing or out of order.
        foreach (var events in Received["TransactionEvent"].DistinctBy(message => message.ToJsonString()).GroupBy(message => message.At("transactionInfo.transactionId")))
            Assert.Equal(Enumerable.Range(0, events.Count()), events.Select(message => (int)message["seqNo"]!));
    }

    public void Dispose()
    {
        _station?.Dispose();
        _office.Dispose();
        _folder.Dispose();
    }

    private async Task RemoteSwapAsync()
    {
        const string Request = """RequestBatterySwap {"requestId": 7, "idToken": {"idToken": "RIDER-1", "type": "Central"}}""";
        Assert.Equal("Accepted", (await _office.TypeAsync(Request)).At("status"));
        Assert.Equal(["BatteryIn", "BatteryOut"], await Received.SwapEventsAsync("RIDER-1", 2));
        Assert.Equal("Accepted", (await _office.TypeAsync(Request)).At("status"));
        Assert.Equal("completed", await StateAsync("ocpp-7"));

        var (packIn, packOut) = (Received["BatterySwap"][0], Received["BatterySwap"][1]);
        Assert.Equal(("7", "7"), (packIn.At("requestId"), packOut.At("requestId")));
        Assert.Contains(Received["TransactionEvent"], message => message.At("customData.serialNumber") == packIn.At("batteryData.0.serialNumber") && message.At("evse.id") == packIn.At("batteryData.0.evseId"));
        Assert.Contains(Received["TransactionEvent"], message => message.At("eventType") == "Ended" && message.At("evse.id") == packOut.At("batteryData.0.evseId"));
    }

    private async Task LocalSwapAsync()
    {
        Assert.Equal(HttpStatusCode.Conflict, await RequestAsync("blocked", "BLOCKED-RIDER"));
        Assert.Equal(HttpStatusCode.OK, await RequestAsync("local", "RIDER-2"));
        Assert.Equal(["BatteryIn", "BatteryOut"], await Received.SwapEventsAsync("RIDER-2", 2));
        Assert.Equal(["BLOCKED-RIDER", "RIDER-2"], Received["Authorize"].Select(message => message.At("idToken.idToken")));
    }

    private async Task RefusalForWantOfPacksAsync()
    {
        var packs = await _station.PacksAsync(_ => true);
        async Task OrderAllAsync(string order, object body)
        {
            foreach (var pack in packs)
                (await _station.Http.PostAsJsonAsync($"/api/packs/{pack.GetProperty("id")}/{order}", body)).EnsureSuccessStatusCode();
        }

        await OrderAllAsync("quarantine", new { reason = "Recalled." });
        var answer = await _office.TypeAsync("swap RIDER-3");
        Assert.Equal(("Rejected", "NoBatteryAvailable"), (answer.At("status"), answer.At("statusInfo.reasonCode")));
        await OrderAllAsync("release", new { });
        await PacksAreReadyAsync();
    }

    private async Task TimeOutAsync()
    {
        await CustomerActsAsync(false);
        await SetAsync("Timeout", "60", "Out");
        await _office.TypeAsync("swap RIDER-4");
        JsonNode? swap = null;
        await Wait.UntilAsync(async () => (swap = (await _station.Http.GetFromJsonAsync<JsonNode>("/api/swaps"))!["swaps"]![0])!.At("state") == "awaitingPackIn");
        (await _station.Http.PostAsJsonAsync("/api/simulator/insert", new { bay = swap!.At("openBays.0") })).EnsureSuccessStatusCode();
        Assert.Equal(["BatteryIn", "BatteryOutTimeout"], await Received.SwapEventsAsync("RIDER-4", 2));
        await Received.WaitAsync("NotifyEvent", message => message.At("eventData.0.techCode") == "SwapTimedOut");

        // The customer comes back for the pack that they are owed.
        await SetAsync("Timeout", "3600", "Out");
        await CustomerActsAsync(true);
        await _office.TypeAsync("swap RIDER-4");
        Assert.Equal(["BatteryIn", "BatteryOutTimeout", "BatteryOut"], await Received.SwapEventsAsync("RIDER-4", 3));
    }

    private async Task OtherRequestsAsync()
    {
        foreach (var request in new[]
        {
            """GetBaseReport {"requestId": 1, "reportBase": "FullInventory"}""",
            """TriggerMessage {"requestedMessage": "Heartbeat"}""",
            """TriggerMessage {"requestedMessage": "TransactionEvent"}""",
            """ChangeAvailability {"operationalStatus": "Operative", "evse": {"id": 1}}""",
            $"SetChargingProfile {OcppRequestTests.Profile(20)}",
            """ClearChargingProfile {"chargingProfileId": 1}""",
        })
        {
            Assert.Equal("Accepted", (await _office.TypeAsync(request)).At("status"));
        }

        var read = await _office.TypeAsync("""GetVariables {"getVariableData": [{"component": {"name": "BatterySwapCtrlr"}, "variable": {"name": "TargetSoC"}}]}""");
        Assert.Equal("5", read.At("getVariableResult.0.attributeValue"));
        Assert.Equal("NotSupported", (await _office.TypeAsync("""Reset {"type": "Immediate"}""")).At("error"));
        await Received.WaitAsync("NotifyReport");
        await Received.WaitAsync("Heartbeat");
        await Received.WaitAsync("TransactionEvent", message => message.At("triggerReason") == "Trigger");
    }

    // Gives the log of the station that was killed.
    private async Task<string> OutageAsync()
    {
        _office.Stop();
        await Wait.UntilAsync(async () => (await _station.Http.GetStringAsync("/api/station")).Contains("The back office is offline"));
        await PacksAreReadyAsync();
        Assert.Equal(HttpStatusCode.Conflict, await RequestAsync("stranger", "RIDER-5"));
        Assert.Equal(HttpStatusCode.OK, await RequestAsync("offline", "RIDER-2"));
        await Wait.UntilAsync(async () => await StateAsync("offline") == "completed");

        await _station.StopAsync("KILL");
        var log = await _station.Output + string.Concat(_station.Errors);
        _station.Dispose();
        await StartStationAsync();
        await _office.StartAsync();
        Assert.Equal(["BatteryIn", "BatteryOut", "BatteryIn", "BatteryOut"], await Received.SwapEventsAsync("RIDER-2", 4));
        Assert.Contains(Received["TransactionEvent"], message => message.At("offline") == "true" && message.At("evse.id") == Received["BatterySwap"][^2].At("batteryData.0.evseId"));
        return log;
    }

    private async Task StartStationAsync()
    {
        var config = _folder.Write("station.conf", $$"""gauge-actors.ocpp { url = "ws://127.0.0.1:{{_office.Port}}", identity = north, max-backoff = 200ms }""");
        _station = await RunningStation.StartAsync("--simulate", "4", "--speed", "30", "--config", config, "--data", _folder["data"]);
        await CustomerActsAsync(true);
    }

    private async Task PacksAreReadyAsync() => await _station.PacksAsync(packs => packs.Any(pack => pack.GetProperty("isReady").GetBoolean()));

    private async Task CustomerActsAsync(bool acts) => (await _station.Http.PostAsJsonAsync("/api/simulator/customer", new { acts, seconds = 0 })).EnsureSuccessStatusCode();

    private async Task<HttpStatusCode> RequestAsync(string id, string customer) => (await _station.Http.PostAsJsonAsync("/api/swaps", new { id, customer, customerType = "ISO14443" })).StatusCode;

    private async Task<string?> StateAsync(string id) => (await _station.Http.GetFromJsonAsync<JsonNode>($"/api/swaps/{id}"))!.At("state");

    private async Task SetAsync(string name, string value, string? instance = null) =>
        Assert.Equal("Accepted", (await _office.TypeAsync($"SetVariables {OcppRequestTests.Setting(name, value, instance)}")).At("setVariableResult.0.attributeStatus"));
}
