using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Ascii;

/// <summary>Reads a PACE board: version 25 of the ASCII protocol.</summary>
internal sealed class PaceReader(int address) : IBmsReader
{
    private const byte Version = 0x25, SerialCommand = 0xC2;
    private const long ChargeSwitch = 0x02_00_00, DischargeSwitch = 0x04_00_00;

    // The status bytes are two of protections, the switches, the settings and the faults. The second's top bit means full.
    private static readonly ProtectionBit[] Protections =
    [
        new(0x05_00_00_00_00, Alarm.OverVoltage),
        new(0x0A_00_00_00_00, Alarm.UnderVoltage),
        new(0x30_00_00_00_00, Alarm.OverCurrent),
        new(0x40_00_00_00_00, Alarm.ShortCircuit),
        ProtectionBit.TooHotToCharge(0x01_00_00_00),
        new(0x32_00_00_00, Alarm.OverTemperature),
        ProtectionBit.TooCold(0x4C_00_00_00),
        new(0x37, Alarm.PackFault),
    ];

    private readonly AsciiFrames _frames = new(Version, address);
    private readonly OptionalRead _status = new(), _serial = new();

    public static (int First, int Last) Addresses => (1, 15);

    public double CurrentStepA => 0.01;

    public BmsValues? Read(IBusPort port, BmsDetail detail)
    {
        var line = (ISerialLine)port;
        if (_frames.Ask(line, AnalogValues.Command, data => AnalogValues.Of(data, address)) is not { } values)
            return null;

        // The last two temperatures are the switch's and the air's.
        var pack = values.Scaled(stepsPerAmp: 100, stepsPerAh: 100, tenthsAtZeroCelsius: 2730, cellSensors: ..^2);
        if (detail == BmsDetail.Current)
            return pack;

        var status = _status.Expect("alarms", () => _frames.Ask(line, AlarmStatus.Command, data => AlarmStatus.Of(data, address, values.CellsMv.Length)));
        return pack with
        {
            Reading = status?.Apply(pack.Reading, Protections, ChargeSwitch, DischargeSwitch) ?? pack.Reading,
            Serial = _serial.Expect("serial number", () => _frames.Ask(line, SerialCommand, data => FrameBytes.Text(data), sendsAddress: false, mayBeUnreadable: true)),
        };
    }
}
