using GaugeActors.Events;
using static System.FormattableString;

namespace GaugeActors.History;

/// <summary>Turns stored events into history entries for people to read.</summary>
internal static class HistoryText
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
            DuplicateIdFound twin => (HistoryKind.Twin, $"Another pack with this id is in bay {twin.Bay}."),
            AlarmRaised raised => (HistoryKind.Alarm, $"Alarm: {raised.Text}"),
            PackReleased => (HistoryKind.Released, "Released."),
            FleetHoldChanged { IsReleased: true } ended => (HistoryKind.Released, $"Released at {ended.Station ?? "the hub"} from: {ended.Reason}"),
            FleetHoldChanged held => (HistoryKind.Quarantined, $"Quarantined at {held.Station ?? "the hub"}: {held.Reason}"),
            GaugeAdjusted { LearnedAt: not null } => (HistoryKind.Imported, null),
            GaugeAdjusted => (HistoryKind.ChargeSet, null),
            LearningImported => (HistoryKind.Imported, "Another station's learning was imported."),
            PackReserved reserved => (HistoryKind.Reserved, Invariant($"Reserved for {reserved.Seconds / 60:0.#} min{(reserved.Holder is null ? "" : $", for {reserved.Holder}")}.")),
            ReservationEnded ended => (HistoryKind.ReservationEnded, ended.WasCancelled ? "Its reservation was cancelled." : "Its reservation expired."),
            _ => (HistoryKind.Reading, (string?)null),
        };
        var entry = new HistoryEntry { Sequence = sequence, At = happened.At.Utc, Kind = kind, Text = text, By = happened.By };
        entry = ((happened as GaugeAdjusted)?.Outcome ?? happened) switch
        {
            PackUpdated reading => With(entry, reading),
            PackGauged reading => With(entry, PackUpdated.ShortFormOf(reading)),
            _ => entry,
        };
        return entry.By is null ? entry : entry with { Text = $"{entry.Text} (By {entry.By}.)".TrimStart() };
    }

    private static HistoryEntry With(HistoryEntry entry, PackUpdated reading) => entry with
    {
        Text = reading.Findings.Length == 0 ? null : string.Join(' ', reading.Findings.Select(finding => finding.Reason)),
        Findings = reading.Findings,
        ChargedAh = reading.ChargedAh,
        DischargedAh = reading.DischargedAh,
        SocPercent = reading.Shown.SocPercent,
        MarginPercent = reading.Shown.MarginPercent,
        VoltageV = ShownFigures.Widen(reading.Shown.VoltageV),
        CurrentA = ShownFigures.Widen(reading.Shown.CurrentA),
        TemperatureC = ShownFigures.Widen(reading.Shown.TemperatureC),
    };
}
