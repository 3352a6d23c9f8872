using GaugeActors.HandOut;
using GaugeActors.Operations;
using GaugeActors.Packs;
using static System.FormattableString;

namespace GaugeActors.History;

/// <summary>Puts stored events as people read them.</summary>
internal static class HistoryWords
{
    public static HistoryEntry Describe(long sequence, IPackEvent happened)
    {
        var (kind, text) = happened switch
        {
            PackInserted { Formerly: { } old } inserted => (HistoryKind.Inserted, $"Named in bay {inserted.Bay}, where it was {old}."),
            PackInserted inserted => (HistoryKind.Inserted, $"Found in bay {inserted.Bay}{(inserted.Station is null ? "" : $" of {inserted.Station}")}."),
            PackRemoved removed => (HistoryKind.Removed, $"Left bay {removed.Bay}."),
            MaintenanceBegun begun => (HistoryKind.Maintenance, $"Writing its record{(begun.Work.WriteFlash ? " to flash" : "")}{(begun.Work.ClearCharge ? ", and clearing its counters" : "")}."),
            MaintenanceEnded => (HistoryKind.Maintenance, "Its record is written."),
            PackQuarantined quarantined => (HistoryKind.Quarantined, $"Quarantined: {quarantined.Reason}"),
            TwinFound twin => (HistoryKind.Twin, $"Another pack with this id is in bay {twin.Bay}."),
            PackReleased => (HistoryKind.Released, "Released."),
            GaugeAdjusted => (HistoryKind.ChargeSet, null),
            LearningImported => (HistoryKind.Imported, "Another station's learning was imported."),
            PackReserved reserved => (HistoryKind.Reserved, Invariant($"Reserved for {reserved.Seconds / 60:0.#} min{(reserved.Holder is null ? "" : $", for {reserved.Holder}")}.")),
            ReservationEnded ended => (HistoryKind.ReservationEnded, ended.WasCancelled ? "Its reservation was cancelled." : "Its reservation expired."),
            _ => (HistoryKind.Reading, (string?)null),
        };
        var entry = new HistoryEntry { Sequence = sequence, At = happened.At.Utc, Kind = kind, Text = text };
        return ((happened as GaugeAdjusted)?.Outcome ?? happened as PackGauged) is not { } reading ? entry : entry with
        {
            Text = reading.Findings.Length == 0 ? null : string.Join(' ', reading.Findings.Select(finding => finding.Reason)),
            Findings = reading.Findings,
            SocPercent = reading.Chip?.Report.SocPercent ?? reading.Gauge.Estimate?.SocPercent,
            MarginPercent = PackStatus.Margin(reading.Gauge.Estimate),
            VoltageV = reading.Gauge.VoltageV,
            CurrentA = reading.Gauge.CurrentA,
            TemperatureC = reading.Gauge.TemperatureC,
            ChargedAh = reading.Ledger.ChargedAh,
            DischargedAh = reading.Ledger.DischargedAh,
        };
    }
}
