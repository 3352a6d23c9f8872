using GaugeActors.Events;

namespace GaugeActors.Ocpp;

/// <summary>Answers the back office's requests, other than for a swap. What a request changes is stored before its answer is sent.</summary>
internal sealed class BackOfficeRequests(OcppSetup setup, OcppState state, BayReporter bays, DeviceModel model, ChargingProfiles profiles)
{
    // With a bay's name after it for that bay, and alone for the whole station.
    private const string InoperativeKey = "inoperative.";

    public IEnumerable<string> OutOfService => setup.Bays.Where(bay => state.Settings.ContainsKey(InoperativeKey) || state.Settings.ContainsKey(InoperativeKey + bay));

    public Reply Answer(Incoming request, Observation? seen, ChangeBuilder change) => request.Action switch
    {
        "GetVariables" => model.Get(request.Payload, seen),
        "SetVariables" => model.Set(request.Payload, change),
        "GetBaseReport" => model.Report(request.Payload, seen, change),
        "SetChargingProfile" => profiles.Set(request.Payload, change),
        "ClearChargingProfile" => profiles.Clear(request.Payload, change),
        "ChangeAvailability" => ChangeAvailability(request.Payload, seen, change),
        "TriggerMessage" => Trigger(request.Payload, change),
        "ClearCache" => ClearCache(change),
        _ => throw RpcException.NoSuchAction(request.Action),
    };

    private static Reply NoSuchEvse() => Reply.Of("Rejected", "UnknownEvse");

    private Reply ChangeAvailability(Fields request, Observation? seen, ChangeBuilder change)
    {
        var isInoperative = request.Choice("operationalStatus", "Inoperative", "Operative") == "Inoperative";
        if (!TryFindBay(request, out var bay))
            return NoSuchEvse();

        change.Set(InoperativeKey + bay, isInoperative ? "true" : null);
        return Reply.Of(isInoperative && seen?.IsSwapping == true ? "Scheduled" : "Accepted");
    }

    private Reply Trigger(Fields request, ChangeBuilder change)
    {
        var message = request.Text("requestedMessage", int.MaxValue);
        if (!TryFindBay(request, out var bay) && message is "StatusNotification" or "TransactionEvent")
            return NoSuchEvse();

        string[] asked = bay is null ? setup.Bays : [bay];
        switch (message)
        {
            case "BootNotification":
                return setup.Health.IsOnline ? Reply.Of("Rejected") : Reply.Of("Accepted") with { Then = [BackOfficeLink.Boot("Triggered")] };
            case "Heartbeat":
                return Reply.Of("Accepted") with { Then = [new Call(message, new { })] };
            case "StatusNotification":
                return bays.Statuses(asked, change) is { Length: > 0 } statuses ? Reply.Of("Accepted") with { Then = statuses } : Reply.Of("Rejected");
            case "TransactionEvent":
                var open = asked.Select(state.Bays.GetValueOrDefault).Where(told => told?.Transaction is not null && setup.Health.IsOnline);
                change.Bays.AddRange(open.Select(told => bays.Update(told!, "Trigger", change)));
                return Reply.Of(change.IsEmpty ? "Rejected" : "Accepted");
            default:
                return Reply.Of("NotImplemented");
        }
    }

    private Reply ClearCache(ChangeBuilder change)
    {
        change.Tokens.AddRange(state.Tokens.Keys.Select(hash => new OcppToken { Hash = hash }));
        return Reply.Of("Accepted");
    }

    // The bay is null if the request is for the whole station.
    private bool TryFindBay(Fields request, out string? bay)
    {
        var evse = request.OptionalObject("evse");
        var evseId = evse?.Integer("id") ?? 0;
        bay = setup.BayOf(evseId);
        return evseId == 0 || (bay is not null && evse!.OptionalInteger("connectorId") is null or 1);
    }
}
