namespace GaugeActors.Devices.ImpedanceTrack;

/// <summary>Where a gauge keeps its configuration.</summary>
internal enum GaugeMemory
{
    /// <summary>In RAM, which a reset reloads from ROM.</summary>
    Ram,

    Flash,

    /// <summary>In flash, at offsets that no source confirms. It is never written.</summary>
    UnconfirmedFlash,
}

/// <summary>How a gauge is shut down.</summary>
internal enum Shutdown
{
    Never,

    /// <summary>By subcommand; a rising edge on GPOUT wakes it.</summary>
    ByCommand,

    /// <summary>By holding CE low.</summary>
    ByPin,
}

/// <summary>A row in the table of Impedance Track gauges. A byte is the address of a little-endian command.</summary>
internal sealed record GaugeChip(string Name, int DeviceType, GaugeMemory Memory, Shutdown Shutdown)
{
    public const int Address = 0x55;

    private static readonly GaugeChip Bq27421 = new("bq27421", 0x0421, GaugeMemory.Ram, Shutdown.ByCommand)
    {
        Temperature = 0x02,
        Remaining = 0x0C,
        Current = 0x10,
        Soc = 0x1C,
        Health = 0x20,
        DesignCapacity = 0x3C,
        Keys = (0x8000, 0x8000),
        Insert = 0x0C,
        RangeMillivolts = 25,
    };

    private static readonly GaugeChip Bq27500 = new("bq27500", 0x0500, GaugeMemory.Flash, Shutdown.Never)
    {
        Temperature = 0x06,
        Remaining = 0x10,
        Current = 0x14,
        MinutesToEmpty = 0x16,
        MinutesToFull = 0x18,
        Cycles = 0x2A,
        Soc = 0x2C,
        DesignCapacity = 0x3C,
        Keys = (0x0414, 0x3672),
        RangeMillivolts = 125,
        ShowsInitialised = false,
    };

    private static readonly GaugeChip Bq27520 = new("bq27520", 0x0520, GaugeMemory.UnconfirmedFlash, Shutdown.ByPin)
    {
        Temperature = 0x06,
        Remaining = 0x10,
        Current = 0x14,
        MinutesToEmpty = 0x16,
        Health = 0x1C,
        Cycles = 0x1E,
        Soc = 0x20,
        DesignCapacity = 0x2E,
        Keys = (0x0414, 0x3672),
        Insert = 0x0D,
        RangeMillivolts = 125,
    };

    public static IReadOnlyList<GaugeChip> All { get; } = [Bq27421, Bq27421 with { Name = "bq27441" }, Bq27500, Bq27520];

    /// <summary>In 0.1 K. It is the first of the commands that a reading takes in one transfer.</summary>
    public required byte Temperature { get; init; }

    public byte Voltage => (byte)(Temperature + 2);

    public byte Flags => (byte)(Temperature + 4);

    public required byte Remaining { get; init; }

    public byte Full => (byte)(Remaining + 2);

    public required byte Current { get; init; }

    public required byte Soc { get; init; }

    public required byte DesignCapacity { get; init; }

    public byte? MinutesToEmpty { get; init; }

    public byte? MinutesToFull { get; init; }

    /// <summary>A percentage in the low byte; the high byte is zero until that is valid.</summary>
    public byte? Health { get; init; }

    public byte? Cycles { get; init; }

    /// <summary>The factory's unseal key.</summary>
    public required (int First, int Second) Keys { get; init; }

    /// <summary>The subcommand that says that a battery is there.</summary>
    public int? Insert { get; init; }

    public required double RangeMillivolts { get; init; }

    /// <summary>Its status has the INITCOMP bit.</summary>
    public bool ShowsInitialised { get; init; } = true;

    public int ReadingBytes => Math.Max(Soc, Health ?? 0) + 2 - Temperature;
}
