using GaugeActors.Events;
using GaugeActors.Gauging;

namespace GaugeActors.Ocpp;

/// <summary>Queues the difference between what the bays show and what the back office has been told: status, transactions and alarms.</summary>
internal sealed class BayReporter(OcppSetup setup, OcppState state)
{
    private const string Unavailable = "Unavailable", Charging = "Charging";

    public Call Status(string bay, string connectorStatus, ChangeBuilder change) =>
        new("StatusNotification", new { timestamp = change.Timestamp, connectorStatus, evseId = setup.EvseOf(bay), connectorId = 1 });

    /// <summary>The status of each of these bays that has one yet.</summary>
    public Call[] Statuses(IEnumerable<string> bays, ChangeBuilder change) =>
        [.. bays.Select(state.Bays.GetValueOrDefault).Where(bay => bay?.Status is not null).Select(bay => Status(bay!.Name, bay.Status!, change))];

    public void Report(Observation seen, ChangeBuilder change)
    {
        foreach (var bay in seen.Bays.Where(bay => bay.State != BayState.Starting))
        {
            var (before, pack) = (state.Bays.GetValueOrDefault(bay.Name) ?? new OcppBay { Name = bay.Name }, seen.PackIn(bay));

            // Energy is added up at each look, but stored only with a message. After a kill, the pack's own count makes up the rest.
            if (before.Transaction is { } open && open.PackId == pack?.Id)
                before = state.Bays[bay.Name] = before with { Transaction = Metered(open, pack) };

            var after = ReportStatus(before, bay, seen.IsSwapping, change);
            after = ReportEnd(after, bay, change);
            after = pack is null ? after : ReportAlarms(ReportStay(after, pack, change), [.. pack.Alarms.Select(alarm => alarm.ToString())], change);
            if (after != before)
                change.Bays.Add(after);
        }

        foreach (var removed in state.Bays.Values.Where(bay => bay.Transaction is not null && !setup.Station.Bays.ContainsKey(bay.Name)))
            change.Bays.Add(End(removed with { Problems = [] }, change));
    }

    /// <summary>Queues the next event of a bay's open transaction.</summary>
    public OcppBay Update(OcppBay bay, string triggerReason, ChangeBuilder change) =>
        Queue(bay, bay.Transaction! with { SeqNo = bay.Transaction.SeqNo + 1 }, "Updated", triggerReason, change);

    private static OcppTransaction Metered(OcppTransaction open, PackStatus pack) => open with
    {
        SocPercent = BatteryData.Percent(pack.SocPercent!.Value),
        ChargedAh = pack.ChargedAh,
        EnergyWh = open.EnergyWh + Math.Max(0, pack.ChargedAh - open.ChargedAh) * Math.Max(0, pack.VoltageV ?? 0),
    };

    private OcppBay ReportStatus(OcppBay told, BayStatus bay, bool isSwapping, ChangeBuilder change)
    {
        // A swap that is running may still use a bay that has been taken out of service.
        var status = bay.State == BayState.Faulted ? "Faulted"
            : setup.Station.Swaps.OutOfService.Contains(bay.Name) && (!isSwapping || told.Status == Unavailable) ? Unavailable
            : bay.State == BayState.Empty ? "Available" : "Occupied";

        // The first status is sent when the boot is accepted, but a transaction must not come before its bay's.
        if (status != told.Status && (told.Status is not null || setup.Health.IsOnline || status == "Occupied"))
            change.Queue(Status(bay.Name, status, change));
        return told with { Status = status };
    }

    // A bay that has failed can't tell whether its pack has gone.
    private OcppBay ReportEnd(OcppBay told, BayStatus bay, ChangeBuilder change) =>
        told.Transaction is { } open && bay.State != BayState.Faulted && bay.PackId != open.PackId ? End(ReportAlarms(told, [], change), change) : told;

    private OcppBay End(OcppBay told, ChangeBuilder change) =>
        Queue(told, told.Transaction! with { SeqNo = told.Transaction.SeqNo + 1, ChargingState = "Idle" }, "Ended", "EVCommunicationLost", change) with { Transaction = null };

    private OcppBay ReportStay(OcppBay told, PackStatus pack, ChangeBuilder change)
    {
        if (told.Transaction is not { } open)
        {
            var started = new OcppTransaction { Id = Guid.NewGuid().ToString(), PackId = pack.Id, ChargingState = "EVConnected", ChargedAh = pack.ChargedAh };
            return Queue(told, Metered(started, pack), "Started", "CablePluggedIn", change);
        }

        var chargingState = pack.Flow == Flow.Charging ? Charging : pack.Charging.Allowed ? "SuspendedEV" : "SuspendedEVSE";
        if (chargingState != open.ChargingState)
            return Update(told with { Transaction = open with { ChargingState = chargingState } }, "ChargingStateChanged", change);

        // Samples are the first to give way in a long outage; the next event has the energy all the same.
        var isDue = chargingState == Charging && Math.Abs(change.Now.UtcTicks - open.ReportedUtcTicks) >= setup.Options.SampleInterval.Ticks;
        return isDue && state.Outbox.Count < setup.Options.MaxQueued / 2 ? Update(told, "MeterValuePeriodic", change) : told;
    }

    private OcppBay ReportAlarms(OcppBay told, string[] alarms, ChangeBuilder change)
    {
        string[] changed = [.. told.Problems.Except(alarms), .. alarms.Except(told.Problems)];
        foreach (var alarm in changed)
            change.QueueProblem(new { name = DeviceModel.Cartridge, evse = new { id = setup.EvseOf(told.Name) } }, alarm, told.Transaction?.PackId, alarms.Contains(alarm), told.Transaction?.Id);
        return changed.Length == 0 ? told : told with { Problems = alarms };
    }

    private OcppBay Queue(OcppBay bay, OcppTransaction transaction, string eventType, string triggerReason, ChangeBuilder change)
    {
        var (isFirst, isLast, evseId) = (eventType == "Started", eventType == "Ended", setup.EvseOf(bay.Name));
        var context = isFirst ? "Transaction.Begin" : isLast ? "Transaction.End" : triggerReason switch { "Trigger" => "Trigger", "MeterValuePeriodic" => "Sample.Periodic", _ => "Other" };
        var token = state.Settings.GetValueOrDefault(DeviceModel.IdTokenKey) is { Length: > 0 } set ? set : null;
        object Sample(string measurand, double value, string unit) => new { value, measurand, context, unitOfMeasure = new { unit } };

        change.Queue(new Call("TransactionEvent", new
        {
            eventType,
            timestamp = change.Timestamp,
            triggerReason,
            seqNo = transaction.SeqNo,
            offline = setup.Health.IsOnline ? (bool?)null : true,
            transactionInfo = new { transactionId = transaction.Id, chargingState = transaction.ChargingState, stoppedReason = isLast ? "EVDisconnected" : null },
            evse = evseId > 0 ? new { id = evseId, connectorId = 1 } : null,
            idToken = isFirst ? new IdToken(token, "Central").Json : null,
            meterValue = new[]
            {
                new { timestamp = change.Timestamp, sampledValue = new[] { Sample("SoC", transaction.SocPercent, "Percent"), Sample("Energy.Active.Import.Register", Math.Round(transaction.EnergyWh, 3), "Wh") } },
            },
            customData = isFirst ? new { vendorId = "GaugeActors", serialNumber = BatteryData.Shorten(transaction.PackId) } : null,
        }));
        return bay with { Transaction = transaction with { ReportedUtcTicks = change.Now.UtcTicks } };
    }
}
