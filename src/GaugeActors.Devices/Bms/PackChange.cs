namespace GaugeActors.Devices.Bms;

/// <summary>Tells from two polls whether the pack was changed between them. Two packs that are alike in all of this are taken for one.</summary>
internal static class PackChange
{
    // Some boards learn their nominal capacity, but not by this share at once.
    private const double DesignShare = 0.2;

    // A board corrects its own percentage in jumps too, but then its voltage does not jump with it.
    private const double JumpPoints = 5, JumpVoltageShare = 0.005;

    // A working pack that reaches full or empty is set to that, while its voltage may move by this share between polls.
    private const double EndVoltageShare = 0.05;

    // No pack is charged or discharged faster than this.
    private const double MostPointsPerHour = 1000;

    public static bool IsOtherPack(BmsValues before, BmsValues now, TimeSpan elapsed)
    {
        if ((SerialNumber.Of(before.Serial), SerialNumber.Of(now.Serial)) is ({ } was, { } @is))
            return was != @is;

        return Differ(before.Series, now.Series) || Differ(before.Model, now.Model) || Differ(before.Made, now.Made)
            || Math.Abs(now.DesignAh - before.DesignAh ?? 0) > DesignShare * before.DesignAh
            || now.Cycles < before.Cycles || now.Cycles > before.Cycles + 1 + elapsed.TotalHours
            || HasChargeJumped(before, now, elapsed);
    }

    private static bool Differ(object? before, object? now) => before is not null && now is not null && !before.Equals(now);

    private static bool HasChargeJumped(BmsValues before, BmsValues now, TimeSpan elapsed)
    {
        var (points, share) = (now.SocPercent - before.SocPercent ?? 0, now.Reading.VoltageV / before.Reading.VoltageV - 1 ?? 0);

        // A peak of the load both drops the voltage and makes the board set itself to empty.
        if (now is { SocPercent: <= 1, Reading.CurrentA: < 0 } && now.Reading.CurrentA < before.Reading.CurrentA)
            return false;
        if (now.SocPercent is <= 1 or >= 99 && before.Reading.CurrentA is not (null or 0) && Math.Abs(share) < EndVoltageShare)
            return false;

        return Math.Abs(points) > JumpPoints + MostPointsPerHour * elapsed.TotalHours && share * Math.Sign(points) > JumpVoltageShare;
    }
}
