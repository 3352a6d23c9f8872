using GaugeActors.Devices;
using GaugeActors.Events;
using GaugeActors.Ocpp;

namespace GaugeActors.Tests.Ocpp;

public class OcppRequestTests
{
    [Fact]
    public async Task Variables_take_effect_and_outlast_a_restart()
    {
        await using var rig = new ConnectedStation();
        async Task<string?> SetAsync(string name, string value, string? instance = null) =>
            (await rig.Office.CallAsync("SetVariables", Setting(name, value, instance))).At("setVariableResult.0.attributeStatus");
        await rig.ConnectAsync();
        await rig.PackIsAsync(pack => pack.IsReady && pack.Charging.Allowed);

        Assert.Equal("Rejected", await SetAsync("MaxSoc", "40"));
        Assert.Equal("Rejected", await SetAsync("TargetSoC", "NaN"));
        Assert.Equal("Rejected", await SetAsync("Available", "false"));
        Assert.Equal("UnknownVariable", await SetAsync("Colour", "red"));
        Assert.Equal("Accepted", await SetAsync("targetsoc", "60"));
        await rig.PackIsAsync(pack => !pack.IsCharged);
        await SetAsync("TargetSoC", "30");
        await SetAsync("MaxSoc", "40");
        await rig.PackIsAsync(pack => pack.Charging.State == ChargerState.AtTarget);
        await SetAsync("SwapOrder", "Out-In");
        await SetAsync("Timeout", "10", "Out");

        await rig.StartAsync();
        await rig.PackIsAsync(pack => pack.IsReady && pack.Charging.State == ChargerState.AtTarget);
        Assert.Equal(SwapOrder.OutThenIn, (await rig.Station.StartSwapAsync(new RequestSwap("operator's"))).Order);
        var timeOut = await rig.Office.Received.WaitAsync("BatterySwap");
        Assert.Equal(("BatteryOutTimeout", "NoAuthorization", rig.Pack.Id), (timeOut.At("eventType"), timeOut.At("idToken.type"), timeOut.At("batteryData.0.serialNumber")));
    }

    [Fact]
    public async Task Availability_and_a_power_limit_outlast_a_restart()
    {
        await using var rig = new ConnectedStation();
        Task BudgetIsAsync(double? watts) => Wait.UntilAsync(async () => (await rig.Station.GetPowerBudgetAsync()).BudgetW == watts);
        await rig.ConnectAsync();

        Assert.Equal("Rejected", (await rig.Office.CallAsync("ChangeAvailability", """{"operationalStatus": "Inoperative", "evse": {"id": 3}}""")).At("status"));
        await rig.Office.CallAsync("ChangeAvailability", """{"operationalStatus": "Inoperative", "evse": {"id": 2}}""");
        await rig.Office.Received.WaitAsync("StatusNotification", status => status.At("connectorStatus") == "Unavailable" && status.At("evseId") == "2");
        Assert.Equal("Rejected", (await rig.Office.CallAsync("SetChargingProfile", Profile(-1))).At("status"));
        Assert.Equal("Accepted", (await rig.Office.CallAsync("SetChargingProfile", Profile(50))).At("status"));
        await BudgetIsAsync(50);

        await rig.StartAsync();
        await BudgetIsAsync(50);
        Assert.Contains("No pack is ready", await rig.WhyNotAsync("RIDER"));
        await Wait.UntilAsync(() => rig.Office.Received["BootNotification"].Length == 2);
        await rig.Office.CallAsync("ClearChargingProfile", "{}");
        await BudgetIsAsync(null);
        await rig.Office.CallAsync("ChangeAvailability", """{"operationalStatus": "Operative", "evse": {"id": 2}}""");
        Assert.Null(await rig.WhyNotAsync("RIDER"));
    }

    [Fact]
    public async Task An_alarm_is_an_event_and_a_customer_who_takes_their_pack_back_is_an_in_and_an_out()
    {
        await using var rig = new ConnectedStation();
        Task StateIsAsync(SwapState state) => Wait.UntilAsync(async () => (await rig.Station.GetSwapAsync("a")).State == state);
        await rig.ConnectAsync();
        await rig.PackIsAsync(pack => pack.IsReady);
        await rig.Station.StartSwapAsync(new RequestSwap("a") { Customer = "RIDER" });
        await StateIsAsync(SwapState.AwaitingPackIn);
        rig.InsertPack();
        await StateIsAsync(SwapState.AwaitingPackOut);

        rig.Pack.Raise(Alarm.OverTemperature);
        await StateIsAsync(SwapState.Returning);
        rig.Bay.Pull();

        Assert.Equal(["BatteryIn", "BatteryOut"], await rig.Office.Received.SwapEventsAsync("RIDER", 2));
        Assert.Single(rig.Office.Received["BatterySwap"].DistinctBy(swap => swap.At("batteryData.0.serialNumber")));
        var alarm = await rig.Office.Received.WaitAsync("NotifyEvent", message => message.At("eventData.0.techCode") == "OverTemperature");
        Assert.Equal(("2", "true"), (alarm.At("eventData.0.component.evse.id"), alarm.At("eventData.0.actualValue")));
    }

    [Fact]
    public void A_full_outbox_drops_its_oldest_messages_but_no_swap()
    {
        var state = new OcppState();
        foreach (var action in new[] { "BatterySwap", "First", "BatterySwap", "Second", "Third" })
        {
            var change = new ChangeBuilder(state, DateTimeOffset.UnixEpoch);
            change.Queue(new Call(action, new { }));
            state.Apply(change.Build(maxQueued: 3));
        }

        var recovered = new OcppState();
        recovered.Apply(GaugeActors.Storage.GaugeSerializer.Read<OcppChange>(GaugeActors.Storage.GaugeSerializer.Write(state.Snapshot())));
        Assert.Equal(["BatterySwap", "BatterySwap", "Third"], recovered.Outbox.Values.Select(message => message.Action));
        Assert.Equal(5, recovered.LastNumber);
    }

    internal static string Setting(string name, string attributeValue, string? instance) =>
        Fields.Write(new { setVariableData = new[] { new { attributeValue, component = new { name = "BatterySwapCtrlr" }, variable = new { name, instance } } } });

    internal static string Profile(double limit) => Fields.Write(new
    {
        evseId = 0,
        chargingProfile = new
        {
            id = 1,
            stackLevel = 0,
            chargingProfilePurpose = "ChargingStationMaxProfile",
            chargingProfileKind = "Absolute",
            chargingSchedule = new[] { new { id = 1, chargingRateUnit = "W", chargingSchedulePeriod = new[] { new { startPeriod = 0, limit }, new { startPeriod = 3600, limit = 1000.0 } } } },
        },
    });
}
