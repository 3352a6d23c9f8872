using System.Buffers.Binary;

namespace GaugeActors.Devices.ImpedanceTrack;

/// <summary>A gauge's standard commands, as one transfer read them.</summary>
internal sealed class GaugeCommands(GaugeChip chip, byte[] bytes)
{
    private const int BatteryDetected = 1 << 3, FullyCharged = 1 << 9;

    // Bits 4 and 5 of Flags mean one thing on a gauge with RAM, and another on one with flash.
    private const int RamConfigUpdate = 1 << 4, RamPowerOnReset = 1 << 5, FlashOpenCircuitGood = 1 << 5;

    // Bit 15 is over-temperature on all: on a gauge with flash, while charging. Bits 10 and 11 are unused on one with RAM.
    private const int OverTemperature = 1 << 15, RamUnderTemperature = 1 << 14, FlashOverTemperatureInDischarge = 1 << 14;
    private const int FlashChargeInhibit = 1 << 11, FlashChargeSuspend = 1 << 10;

    private const int NoTime = 0xFFFF;
    private const int LargestMillivolts = 6000;
    private const double LargestCelsius = 150;

    public double VoltageV => Word(chip.Voltage) / 1000.0;

    public double CurrentA => (short)Word(chip.Current) / 1000.0;

    public bool HasBattery => Has(BatteryDetected);

    public bool IsFull => Has(FullyCharged);

    public bool HasFigures => Word(chip.Full) > 0;

    /// <summary>It holds ROM's configuration, not the cell's.</summary>
    public bool IsUnconfigured => HasRam && Has(RamPowerOnReset);

    public bool IsBeingConfigured => HasRam && Has(RamConfigUpdate);

    /// <summary>A gauge with RAM takes this reading as it initialises, and has no lasting flag for it.</summary>
    public bool HasOpenCircuitReading => HasRam || Has(FlashOpenCircuitGood);

    /// <summary>All ones are no reading. Nor are all zeros, though a gauge that is starting has no more than its flags.</summary>
    public bool IsPossible => Word(chip.Voltage) <= LargestMillivolts && Word(chip.Soc) <= 100 && !(TemperatureC > LargestCelsius)
        && bytes.AsSpan().ContainsAnyExcept((byte)0);

    private bool HasRam => chip.Memory == GaugeMemory.Ram;

    private double? TemperatureC => Word(chip.Temperature) is > 0 and var tenths ? Math.Round(tenths / 10.0 - Kelvin.AtZeroCelsius, 2) : null;

    private Alarm[] Alarms => (Has(OverTemperature) || (!HasRam && Has(FlashOverTemperatureInDischarge)), HasRam && Has(RamUnderTemperature)) switch
    {
        (true, true) => [Alarm.OverTemperature, Alarm.UnderTemperature],
        (true, false) => [Alarm.OverTemperature],
        (false, true) => [Alarm.UnderTemperature],
        _ => [],
    };

    /// <summary>All but the gauge's own figures.</summary>
    public Reading ToCheck() => new()
    {
        VoltageV = VoltageV > 0 ? VoltageV : null,
        CurrentA = CurrentA,
        TemperatureC = TemperatureC,
        Alarms = Alarms,
        RequestedCurrentA = !HasRam && Has(FlashChargeInhibit | FlashChargeSuspend) ? 0 : null,
    };

    public Reading ToReading(bool isGauging) => ToCheck() with
    {
        Report = !isGauging ? new ChipReport { IsSettling = true } : new ChipReport
        {
            SocPercent = Word(chip.Soc),
            RemainingAh = Word(chip.Remaining) / 1000.0,
            FullAh = Word(chip.Full) / 1000.0,
            CycleCount = chip.Cycles is { } cycles ? Word(cycles) : null,
            HealthPercent = chip.Health is { } health && Word(health) > byte.MaxValue ? (byte)Word(health) : null,
            SecondsToEmpty = Seconds(chip.MinutesToEmpty),
            SecondsToFull = Seconds(chip.MinutesToFull),
            IsFull = IsFull,

            // The SOCF flag is a warning, set some way above empty.
            IsEmpty = Word(chip.Soc) == 0,
        },
    };

    private double? Seconds(byte? command) => command is { } at && Word(at) is not NoTime and var minutes ? 60.0 * minutes : null;

    private bool Has(int flag) => (Word(chip.Flags) & flag) != 0;

    private int Word(byte command) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(command - chip.Temperature));
}
