namespace GaugeActors.Devices.Sbs;

/// <summary>The commands that we use, by their names in the Smart Battery Data Specification 1.1.</summary>
internal enum SbsCommand : byte
{
    BatteryMode = 0x03,
    Temperature = 0x08,
    Voltage = 0x09,
    Current = 0x0A,
    RelativeStateOfCharge = 0x0D,
    RemainingCapacity = 0x0F,
    FullChargeCapacity = 0x10,
    AverageTimeToEmpty = 0x12,
    AverageTimeToFull = 0x13,
    ChargingCurrent = 0x14,
    ChargingVoltage = 0x15,
    BatteryStatus = 0x16,
    CycleCount = 0x17,
    DesignCapacity = 0x18,
    DesignVoltage = 0x19,
    SpecificationInfo = 0x1A,
    ManufactureDate = 0x1B,
    SerialNumber = 0x1C,
    ManufacturerName = 0x20,
    DeviceName = 0x21,
    DeviceChemistry = 0x22,

    /// <summary>Not in the specification. TI's gauges give cells 2 to 4 at the three commands below this one.</summary>
    CellVoltage1 = 0x3F,
}
