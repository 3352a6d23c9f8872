namespace GaugeActors.Devices;

/// <summary>The Smart Battery date word: (year − 1980) × 512 + month × 32 + day.</summary>
internal static class PackedDate
{
    public const int FirstYear = 1980, LastYear = FirstYear + 127;

    public static int Write(DateOnly date) => (date.Year - FirstYear) << 9 | date.Month << 5 | date.Day;

    public static DateOnly? Read(int word)
    {
        var (year, month, day) = (FirstYear + (word >> 9), word >> 5 & 0x0F, word & 0x1F);
        return month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month) ? new DateOnly(year, month, day) : null;
    }
}
