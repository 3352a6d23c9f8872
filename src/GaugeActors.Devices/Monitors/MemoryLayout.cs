using System.Buffers.Binary;
using System.Text;
using GaugeActors.Gauging;

namespace GaugeActors.Devices.Monitors;

/// <summary>The pack memory of TI's bq2019 flowchart. Words are little-endian; docs/reference/formats.md has the table.</summary>
internal static partial class MemoryLayout
{
    public const int Length = 0x60;
    public const int PageLength = 0x20;
    public const int ValidFlag = 0x07;

    private const int Capacity = 0x00, Remaining = 0x02, CycleCount = 0x04, MaxTemperature = 0x06;
    private const int LearningDischarge = 0x08, CycleProgress = 0x0A, LastRemaining = 0x0C, LearningSelfDischarge = 0x0E;
    private const int VariablesEnd = 0x10;
    private const int Note = 0x20, Model = 0x26, Name = 0x2C, Serial = 0x36, Date = 0x38;
    private const int DesignCapacity = 0x3A, Sense = 0x3C, SelfDischargeRate = 0x3E, EmptyVoltage = 0x40, Taper = 0x42;
    private const int ColdLoss = 0x44, LoadLoss = 0x45, DesignEnd = 0x46;

    private const int WordRange = 1 << 16;
    private const byte Valid = 0x55;
    private const int MostLossPercent = 30;
    private const double SenseWordPerMilliohm = 327.68;

    // The rate word is SCR counts for each 1/512 lost: 24 h × 100 % ÷ 512 ÷ (% a day).
    private const double RateWordAtOnePercent = 4.6875;

    // The temperature byte holds kelvin minus 256, because the flowchart truncates it to 8 bits.
    private const double TemperatureByteZeroC = 256 - Kelvin.AtZeroCelsius;

    // A stored capacity outside these shares of the design capacity is treated as invalid.
    private const double LeastCapacityShare = 0.2, MostCapacityShare = 1.5;

    public static PackMemory Read(ReadOnlySpan<byte> image, Counters counters, MonitorChip chip, DriverContext bay)
    {
        var hasManufacturer = !IsBlank(image[Note..DesignCapacity]);
        var hasDesign = !IsBlank(image[DesignCapacity..DesignEnd]);
        var design = hasDesign ? ReadDesign(image, bay.Cell) : null;

        // With valid design data, the spare bytes may hold the maker's own data. Without it, data there means an unknown layout.
        var understood = hasDesign ? design is not null : IsSpareBlank(image);
        if (!understood || !IsText(image[Note..Serial]))
            return new PackMemory { State = MemoryState.Unrecognised };

        var memory = new PackMemory { Manufacturer = hasManufacturer ? ReadManufacturer(image) : null, Design = design };
        if (IsBlank(image[..VariablesEnd]))
            return memory with { State = hasManufacturer || hasDesign ? MemoryState.Recognised : MemoryState.Blank };

        if ((design?.SenseMilliohms ?? bay.SenseMilliohms) is not { } milliohms
            || ReadVariables(image, counters, chip.AhPerCount(milliohms), design?.CapacityAh ?? bay.Cell.CapacityAh) is not { } variables)
        {
            return memory with { State = MemoryState.UnrecognisedVariables };
        }

        var atWriteAh = (Word(image, LastRemaining) ?? 0) * chip.AhPerCount(milliohms);
        return memory with { State = MemoryState.Recognised, Variables = variables, RemainingAtWriteAh = atWriteAh };
    }

    /// <summary>Whether the bytes that the layout has no use for are blank.</summary>
    public static bool IsSpareBlank(ReadOnlySpan<byte> image) => IsBlank(image[VariablesEnd..PageLength]) && IsBlank(image[DesignEnd..]);

    /// <summary>The first 16 bytes of memory; null if the level is unknown, or the capacity is too many counts for a word.</summary>
    public static byte[]? Write(SavedVariables variables, Counters counters, double ahPerCount)
    {
        if (variables.RemainingAh is not { } remainingAh || variables.CapacityAh / ahPerCount >= ushort.MaxValue)
            return null;

        var image = new byte[VariablesEnd];
        void Put(int address, double value) =>
            BinaryPrimitives.WriteUInt16LittleEndian(image.AsSpan(address), (ushort)Math.Clamp(Math.Round(value), 0, ushort.MaxValue - 1));

        Put(Capacity, variables.CapacityAh / ahPerCount);
        // Any host finds the charge now as this word − DCR + CCR, so the counts already credited are taken out.
        var counts = remainingAh / ahPerCount - NetCounts(counters);
        Put(Remaining, counts is >= 0 and < ushort.MaxValue ? counts : Unwrap(counts, variables.CapacityAh / ahPerCount));
        Put(CycleCount, variables.CycleCount);
        Put(LearningDischarge, (variables.LearningDischargeAh ?? 0) / ahPerCount);
        Put(CycleProgress, variables.CycleProgressAh / ahPerCount);
        Put(LastRemaining, remainingAh / ahPerCount);
        Put(LearningSelfDischarge, variables.LearningSelfDischargeAh / ahPerCount);
        image[MaxTemperature] = variables.MaxTemperatureC is { } c ? (byte)Math.Clamp(Math.Round(c - TemperatureByteZeroC), 1, 254) : default;
        image[ValidFlag] = variables.LearningDischargeAh is null ? default : Valid;
        return image;
    }

    private static SavedVariables? ReadVariables(ReadOnlySpan<byte> image, Counters counters, double ahPerCount, double designAh)
    {
        var capacity = Word(image, Capacity) ?? 0;
        var share = capacity * ahPerCount / designAh;
        if (share is < LeastCapacityShare or > MostCapacityShare
            || image[ValidFlag] is not (0x00 or 0xFF or Valid)
            || Word(image, LastRemaining) > MostCapacityShare * capacity
            || Word(image, CycleProgress) * ahPerCount > MostCapacityShare * designAh)
        {
            return null;
        }

        // A reset brings back the last power-down save, and zeroes the counters that the running value relied on.
        var wasReset = counters.ResetFlag == true;
        var last = Word(image, LastRemaining);
        var remaining = Math.Clamp(Unwrap(((wasReset ? last : null) ?? Word(image, Remaining) ?? 0) + NetCounts(counters), capacity), 0, capacity);
        var drawnSinceSave = (last ?? remaining) - remaining;
        var learning = image[ValidFlag] == Valid && !wasReset && drawnSinceSave >= -1;
        return new SavedVariables
        {
            CapacityAh = capacity * ahPerCount,
            RemainingAh = remaining * ahPerCount,
            CycleCount = Word(image, CycleCount) ?? 0,
            CycleProgressAh = ((Word(image, CycleProgress) ?? 0) + Math.Max(0, drawnSinceSave)) * ahPerCount,
            MaxTemperatureC = image[MaxTemperature] is 0x00 or 0xFF ? null : image[MaxTemperature] + TemperatureByteZeroC,
            LearningDischargeAh = learning ? ((Word(image, LearningDischarge) ?? 0) + drawnSinceSave) * ahPerCount : null,
            LearningSelfDischargeAh = (Word(image, LearningSelfDischarge) ?? 0) * ahPerCount,
        };
    }

    private static DesignData? ReadDesign(ReadOnlySpan<byte> image, Cell cell)
    {
        var design = new DesignData
        {
            CapacityAh = (Word(image, DesignCapacity) ?? 0) / 1000.0,
            SenseMilliohms = Word(image, Sense) / SenseWordPerMilliohm,
            PackEmptyVoltage = Word(image, EmptyVoltage) / 1000.0,
            TaperCurrentA = Word(image, Taper) / 1000.0,
            SelfDischargePercentPerDay = RateWordAtOnePercent / Word(image, SelfDischargeRate),
            ColdLossPercent = image[ColdLoss] == 0xFF ? null : Math.Min((int)image[ColdLoss], MostLossPercent),
            LoadLossPercent = image[LoadLoss] == 0xFF ? null : Math.Min((int)image[LoadLoss], MostLossPercent),
        };
        var isPlausible = design is { CapacityAh: >= 0.01, SenseMilliohms: >= 0.5 }
            && design.PackEmptyVoltage / cell.Series is var emptyV && emptyV >= 0.5 && emptyV < cell.FullVoltage
            && !(design.TaperCurrentA > design.CapacityAh / 2)
            && image[ColdLoss] is <= 100 or 0xFF && image[LoadLoss] is <= 100 or 0xFF;
        return isPlausible ? design : null;
    }

    private static ManufacturerData ReadManufacturer(ReadOnlySpan<byte> image) => new()
    {
        Note = Text(image[Note..Model]),
        Model = Text(image[Model..Name]),
        Name = Text(image[Name..Serial]),
        SerialNumber = Word(image, Serial),
        Date = PackedDate.Read(Word(image, Date) ?? 0),
    };

    // Either counter may have wrapped, so their difference is taken as a signed word.
    private static long NetCounts(Counters counters) => (short)(counters.Charge - counters.Discharge);

    // A large pack's count can overflow a signed word. Of the values that are equal modulo 2^16, this picks the one that fits the capacity.
    private static double Unwrap(double counts, double capacity) => counts - WordRange * Math.Round((counts - capacity / 2) / WordRange);

    private static int? Word(ReadOnlySpan<byte> image, int address) =>
        BinaryPrimitives.ReadUInt16LittleEndian(image[address..]) is var word and not (0 or 0xFFFF) ? word : null;

    private static string? Text(ReadOnlySpan<byte> bytes) =>
        Encoding.Latin1.GetString(bytes).Trim('\0', '\u00FF', ' ') is { Length: > 0 } text ? text : null;

    private static bool IsText(ReadOnlySpan<byte> bytes) => bytes.ToArray().All(b => b is 0x00 or 0xFF or (>= 0x20 and < 0x7F));

    private static bool IsBlank(ReadOnlySpan<byte> bytes) => !bytes.ContainsAnyExcept((byte)0xFF) || !bytes.ContainsAnyExcept((byte)0x00);
}
