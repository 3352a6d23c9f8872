using System.Text.Json;

namespace GaugeActors.Ocpp;

/// <summary>The back office's limits on the whole station's power. There is at most one profile at each stack level.</summary>
internal sealed class ChargingProfiles(OcppSetup setup, OcppState state)
{
    private const string KeyPrefix = "profile.", Purpose = "ChargingStationMaxProfile";
    private const int HighestLevel = 15, MostPeriods = 1024, DaySeconds = 86_400;

    private IEnumerable<Profile> All => state.Settings.Where(setting => setting.Key.StartsWith(KeyPrefix, StringComparison.Ordinal)).Select(setting => JsonSerializer.Deserialize<Profile>(setting.Value)!);

    /// <summary>The limit of the highest level that has one at this time; null if none has.</summary>
    public double? LimitW(DateTimeOffset now) => All.OrderByDescending(profile => profile.Level).Select(profile => profile.LimitW(now)).FirstOrDefault(limit => limit is not null);

    public Reply Set(Fields request, ChangeBuilder change)
    {
        var (evseId, given) = (request.Integer("evseId"), request.Object("chargingProfile"));
        var (kind, schedules) = (given.Choice("chargingProfileKind", "Absolute", "Recurring", "Relative", "Dynamic"), given.List("chargingSchedule"));
        if (evseId != 0 || given.Text("chargingProfilePurpose", int.MaxValue) != Purpose || kind is "Relative" or "Dynamic" || schedules is not [var schedule])
            return Reply.Of("Rejected", "UnsupportedParam", $"Expected a {Purpose} for evseId 0, absolute or recurring, with one schedule.");
        if (schedule.Choice("chargingRateUnit", "W", "A") != "W")
            return Reply.Of("Rejected", "UnsupportedRateUnit", "Expected limits in W.");

        Period[] periods = [.. schedule.List("chargingSchedulePeriod").Select(period => new Period(period.Integer("startPeriod"), period.Has("limit") ? period.Number("limit") : -1))];
        var profile = new Profile(
            given.Integer("id", int.MinValue),
            given.Integer("stackLevel"),
            given.OptionalTime("validFrom"),
            given.OptionalTime("validTo"),
            schedule.OptionalTime("startSchedule") ?? change.Now,
            schedule.OptionalInteger("duration"),
            kind == "Absolute" ? null : given.Choice("recurrencyKind", "Daily", "Weekly") == "Daily" ? DaySeconds : 7 * DaySeconds,
            periods);
        if (profile.Level > HighestLevel || periods.Length > MostPeriods || periods[0].StartSeconds != 0 || periods.Skip(1).Where((period, before) => period.StartSeconds <= periods[before].StartSeconds).Any() || periods.Any(period => period.LimitW < 0))
            return Reply.Of("Rejected", "InvalidSchedule", $"Expected a stack level up to {HighestLevel}, and up to {MostPeriods} periods in order from 0, each with a limit of 0 or more.");
        if (setup.CheckBudget(periods.Max(period => period.LimitW)) is { } refusal)
            return Reply.Of("Rejected", "InvalidProfile", refusal.Reason);

        foreach (var replaced in All.Where(old => old.Id == profile.Id))
            change.Set(KeyOf(replaced), null);
        change.Set(KeyOf(profile), Fields.Write(profile));
        return Reply.Of("Accepted");
    }

    public Reply Clear(Fields request, ChangeBuilder change)
    {
        var (id, criteria) = (request.OptionalInteger("chargingProfileId", int.MinValue), request.OptionalObject("chargingProfileCriteria"));
        var isOurs = criteria?.OptionalInteger("evseId") is null or 0 && criteria?.OptionalText("chargingProfilePurpose", int.MaxValue) is null or Purpose;
        var level = criteria?.OptionalInteger("stackLevel");
        var cleared = All.Where(profile => id is null ? isOurs && (level ?? profile.Level) == profile.Level : profile.Id == id).ToList();
        cleared.ForEach(profile => change.Set(KeyOf(profile), null));
        return Reply.Of(cleared.Count > 0 ? "Accepted" : "Unknown");
    }

    private static string KeyOf(Profile profile) => FormattableString.Invariant($"{KeyPrefix}{profile.Level}");

    // These two are stored as JSON, so their members keep their names.
    private sealed record Period(int StartSeconds, double LimitW);

    private sealed record Profile(int Id, int Level, DateTimeOffset? ValidFrom, DateTimeOffset? ValidTo, DateTimeOffset Start, int? DurationSeconds, int? RepeatSeconds, Period[] Periods)
    {
        public double? LimitW(DateTimeOffset now)
        {
            var seconds = (now - Start).TotalSeconds % (RepeatSeconds ?? double.PositiveInfinity);
            return now < ValidFrom || now >= ValidTo || now < Start || seconds >= DurationSeconds ? null : Periods.Last(period => period.StartSeconds <= seconds).LimitW;
        }
    }
}
